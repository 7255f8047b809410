package store

import (
	"context"

	"github.com/jackc/pgx/v5"
)

// The queries here name, in words and in order, what stands in the way of a deletion.

const templateUsers = `SELECT DISTINCT format('template "%s"', template) FROM `

// ArrayUsers tells what an array holds that would be lost with it.
func (q Queries) ArrayUsers(ctx context.Context, array string) ([]string, error) {
	return all(ctx, q, pgx.RowTo[string], `
		SELECT format('%s arrival(s)', count(*)) FROM arrivals WHERE array_name = $1 HAVING count(*) > 0
		UNION SELECT format('%s saved attribution(s)', count(*)) FROM attributions WHERE array_name = $1 HAVING count(*) > 0
		UNION SELECT format('%s upload(s)', count(*)) FROM uploads WHERE array_name = $1 AND complete AND expires_at > now() HAVING count(*) > 0
		UNION SELECT format('%s detection(s)', count(*)) FROM detections WHERE array_name = $1 AND screened = '' HAVING count(*) > 0
		UNION `+templateUsers+`template_versions WHERE array_name = $1 ORDER BY 1`, array)
}

// SourceUsers names the templates and counts the arrivals of a source.
func (q Queries) SourceUsers(ctx context.Context, source string) ([]string, error) {
	return all(ctx, q, pgx.RowTo[string], `
		SELECT format('%s arrival(s) of array "%s"', count(*), array_name) FROM arrivals WHERE source = $1 GROUP BY array_name
		UNION SELECT format('template "%s" of array "%s"', template, array_name) FROM template_versions WHERE source = $1
		ORDER BY 1`, source)
}

// RecipeUsers names the templates that have a version under a recipe.
func (q Queries) RecipeUsers(ctx context.Context, array, recipe string) ([]string, error) {
	return all(ctx, q, pgx.RowTo[string], templateUsers+`template_versions WHERE array_name = $1 AND recipe = $2 ORDER BY 1`, array, recipe)
}

// SensorUsers names the templates whose current version has a sensor.
func (q Queries) SensorUsers(ctx context.Context, array, sensor string) ([]string, error) {
	return all(ctx, q, pgx.RowTo[string], templateUsers+currentVersions+`
		WHERE t.array_name = $1 AND $2 = ANY(v.sensor_ids) ORDER BY 1`, array, sensor)
}

// ArrivalUsers names the templates that have a version built from an arrival.
func (q Queries) ArrivalUsers(ctx context.Context, array, id string) ([]string, error) {
	return all(ctx, q, pgx.RowTo[string], templateUsers+`template_members WHERE array_name = $1 AND arrival = $2 ORDER BY 1`, array, key(id))
}
