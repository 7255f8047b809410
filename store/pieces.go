package store

import (
	"context"
	"time"

	"github.com/jackc/pgx/v5"

	"github.com/matchfield/matchfield/compute/wave"
	"github.com/matchfield/matchfield/store/internal/blob"
)

// overlappingPieces selects the pieces p of the uploads $1 that reach into the time from $2 to $3.
// The lateral join, fenced by its OFFSET, makes it one range of the index for each upload.
const overlappingPieces = `
	FROM uploads u, LATERAL (
		SELECT * FROM upload_pieces
		WHERE upload = u.id AND start_ns >= $2 - u.longest_ns AND start_ns < $3 AND end_ns > $2 OFFSET 0) p
	WHERE u.id = ANY($1) `

// AddPieces stores traces, each of which should be short, in an upload that has been begun.
func (q Queries) AddPieces(ctx context.Context, upload string, pieces []wave.Trace) error {
	n := len(pieces)
	starts, ends, sensors, waveforms := make([]int64, n), make([]int64, n), make([]string, n), make([][]byte, n)
	var longest int64
	for i, t := range pieces {
		starts[i], ends[i], sensors[i], waveforms[i] = t.Start.UnixNano(), t.Span().To.UnixNano(), t.ID, blob.EncodeTraces(pieces[i:i+1])
		longest = max(longest, ends[i]-starts[i])
	}
	return q.exec(ctx, `
		WITH alive AS (UPDATE uploads SET longest_ns = greatest(longest_ns, $2), expires_at = now() + $3::interval WHERE id = $1)
		INSERT INTO upload_pieces (upload, start_ns, end_ns, sensor_id, waveform)
		SELECT $1, * FROM unnest($4::bigint[], $5::bigint[], $6::text[], $7::bytea[])`,
		key(upload), longest, abandonedAfter, starts, ends, sensors, waveforms)
}

// UploadedWaveform returns, joined, what some uploads hold within span of the given sensors, or of all if that is nil.
// Its memory follows the result's size, however often the data are repeated.
func (q Queries) UploadedWaveform(ctx context.Context, uploads, sensors []string, span wave.Span) ([]wave.Trace, error) {
	rows, err := q.db.Query(ctx, `SELECT p.waveform`+overlappingPieces+`
		AND ($4::text[] IS NULL OR p.sensor_id = ANY($4)) ORDER BY p.sensor_id, p.start_ns, p.end_ns, u.id`,
		keys(uploads), span.From.UnixNano(), span.To.UnixNano(), sensors)
	if err != nil {
		return nil, translate(err)
	}
	defer rows.Close()
	var j joiner
	for rows.Next() {
		pieces, err := scanWaveform(rows)
		if err != nil {
			return nil, err
		}
		for _, t := range pieces {
			j.add(t)
		}
	}
	j.endSensor()
	// Cut last, or the span would decide which of two overlapping pieces starts first and so gives the samples.
	return wave.Cut(j.done, span), translate(rows.Err())
}

// joiner joins pieces that come a sensor at a time.
type joiner struct {
	done, open   []wave.Trace
	held, joined int // samples in open: now, and when it was last joined
}

func (j *joiner) add(t wave.Trace) {
	const slackSamples = 1 << 20
	if len(j.open) > 0 && j.open[0].ID != t.ID {
		j.endSensor()
	}
	j.open = append(j.open, t)
	if j.held += len(t.Samples); j.held > 2*j.joined+slackSamples {
		j.open, j.held = wave.Join(j.open), 0
		for _, t := range j.open {
			j.held += len(t.Samples)
		}
		j.joined = j.held
	}
}

func (j *joiner) endSensor() { *j = joiner{done: append(j.done, wave.Join(j.open)...)} }

// UploadedSpans returns, in order, the first stretches of time that reach into span and in which some
// uploads hold data of the given sensors. A gap shorter than bridge does not end a stretch.
func (q Queries) UploadedSpans(ctx context.Context, uploads, sensors []string, span wave.Span, bridge time.Duration, limit int) ([]wave.Span, error) {
	scan := func(row pgx.CollectableRow) (s wave.Span, err error) {
		err = row.Scan(instant{&s.From}, instant{&s.To})
		return s, err
	}
	return all(ctx, q, scan, `
		WITH pieces AS (SELECT p.start_ns, max(p.end_ns) AS end_ns`+overlappingPieces+`AND p.sensor_id = ANY($4) GROUP BY 1),
		marked AS (
			SELECT *, start_ns > $5 + max(end_ns) OVER (ORDER BY start_ns ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING) AS opens FROM pieces),
		numbered AS (SELECT *, count(*) FILTER (WHERE opens) OVER (ORDER BY start_ns) AS stretch FROM marked)
		SELECT min(start_ns), max(end_ns) FROM numbered GROUP BY stretch ORDER BY stretch LIMIT $6`,
		keys(uploads), span.From.UnixNano(), span.To.UnixNano(), sensors, int64(bridge), limit)
}
