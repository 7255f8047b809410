package store

import (
	"context"
	"encoding/json"

	"github.com/jackc/pgx/v5"

	"github.com/matchfield/matchfield/compute/geo"
	"github.com/matchfield/matchfield/internal/registry"
)

const selectArrays = `
	SELECT name, description, latitude, longitude, sensor_edition, created_at,
		(SELECT jsonb_agg(s ORDER BY ordinal) FROM sensors s WHERE array_name = name)
	FROM arrays `

// sensorRow is a row of the table sensors.
type sensorRow struct {
	ID         string   `json:"id"`
	Ordinal    int      `json:"ordinal"`
	Latitude   *float64 `json:"latitude"`
	Longitude  *float64 `json:"longitude"`
	EastKm     float64  `json:"east_km"`
	NorthKm    float64  `json:"north_km"`
	ElevationM float64  `json:"elevation_m"`
	Gain       float64  `json:"gain"`
}

func scanArray(row pgx.CollectableRow) (a registry.Array, err error) {
	var latitude, longitude *float64
	var sensors []sensorRow
	err = row.Scan(&a.Name, &a.Description, &latitude, &longitude, &a.SensorEdition, &a.CreatedAt, &sensors)
	a.Centroid = point(latitude, longitude)
	for _, s := range sensors {
		a.Sensors = append(a.Sensors, geo.Sensor{
			ID: s.ID, Position: point(s.Latitude, s.Longitude), Offset: geo.Offset{EastKm: s.EastKm, NorthKm: s.NorthKm},
			ElevationM: s.ElevationM, Gain: s.Gain,
		})
	}
	return a, err
}

// Array returns the named array.
func (q Queries) Array(ctx context.Context, name string, lock Lock) (registry.Array, error) {
	if lock != NoLock {
		// Locked apart, or the sensors would be those from before the wait.
		if err := q.exec(ctx, `SELECT FROM arrays WHERE name = $1`+string(lock), name); err != nil {
			return registry.Array{}, err
		}
	}
	return one(ctx, q, scanArray, registry.NoArray(name), selectArrays+`WHERE name = $1`, name)
}

// Arrays lists arrays by name.
func (q Queries) Arrays(ctx context.Context, p registry.Paging) (registry.Page[registry.Array], error) {
	return paginate(p, func(a registry.Array) string { return a.Name }, func(after *string, limit *int) ([]registry.Array, error) {
		return all(ctx, q, scanArray, selectArrays+`WHERE name > coalesce($1, '') ORDER BY name LIMIT $2`, after, limit)
	})
}

// CreateArray makes an array without sensors, unless one of that name exists.
// The transaction must go on to call UpdateArray.
func (q Queries) CreateArray(ctx context.Context, name string) (created bool, err error) {
	return one(ctx, q, pgx.RowTo[bool], nil,
		`INSERT INTO arrays (name, description) VALUES ($1, '') ON CONFLICT DO NOTHING RETURNING true`, name)
}

// UpdateArray replaces an array's fields and sensors.
func (q Queries) UpdateArray(ctx context.Context, a registry.Array) error {
	rows := make([]sensorRow, len(a.Sensors))
	for i, s := range a.Sensors {
		rows[i] = sensorRow{ID: s.ID, Ordinal: i, EastKm: s.Offset.EastKm, NorthKm: s.Offset.NorthKm, ElevationM: s.ElevationM, Gain: s.Gain}
		rows[i].Latitude, rows[i].Longitude = coordinates(s.Position)
	}
	sensors, err := json.Marshal(rows)
	if err != nil {
		return err
	}
	latitude, longitude := coordinates(a.Centroid)
	if err := q.exec(ctx, `
		WITH cleared AS (DELETE FROM sensors WHERE array_name = $1)
		UPDATE arrays SET description = $2, latitude = $3, longitude = $4, sensor_edition = $5 WHERE name = $1`,
		a.Name, a.Description, latitude, longitude, a.SensorEdition); err != nil {
		return err
	}
	return q.exec(ctx, `
		INSERT INTO sensors (array_name, id, ordinal, latitude, longitude, east_km, north_km, elevation_m, gain)
		SELECT $1, id, ordinal, latitude, longitude, east_km, north_km, elevation_m, gain
		FROM jsonb_populate_recordset(NULL::sensors, $2)`, a.Name, sensors)
}

// DeleteArray deletes an array and all that it holds.
func (q Queries) DeleteArray(ctx context.Context, name string) error {
	// These refer to its arrivals and recipes, so they cannot wait for the cascade.
	if err := q.exec(ctx, `
		WITH gone AS (DELETE FROM attributions WHERE array_name = $1)
		DELETE FROM templates WHERE array_name = $1`, name); err != nil {
		return err
	}
	return q.exec(ctx, `DELETE FROM arrays WHERE name = $1`, name)
}
