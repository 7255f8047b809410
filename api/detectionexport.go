package api

import (
	"cmp"
	"context"
	"fmt"
	"mime"
	"net/http"
	"strings"

	"github.com/matchfield/matchfield/api/internal/rest"
	"github.com/matchfield/matchfield/formats/quakeml"
	"github.com/matchfield/matchfield/formats/table"
	"github.com/matchfield/matchfield/internal/admit"
	"github.com/matchfield/matchfield/internal/registry"
)

const (
	exportPage      = 1000
	exportPageBytes = 2 << 20
)

func (s *server) ExportDetections(ctx context.Context, req rest.ExportDetectionsRequestObject) (rest.ExportDetectionsResponseObject, error) {
	p := req.Params
	filter, err := detectionFilter(rest.ListDetectionsParams{
		Scan: p.Scan, Source: p.Source, Template: p.Template, Verdict: p.Verdict, Screened: p.Screened, MinStatistic: p.MinStatistic, From: p.From, To: p.To,
	})
	if err := cmp.Or(err, admit.Grow(ctx, exportPageBytes)); err != nil {
		return nil, err
	}
	e := detectionExport{array: req.Array, quakeML: value(p.Format) == rest.ExportDetectionsParamsFormatQuakeml}
	e.page = func(cursor string) (registry.Page[registry.Detection], error) {
		return s.svc.Detections(ctx, req.Array, filter, registry.Paging{Limit: exportPage, Cursor: cursor})
	}
	e.first, err = e.page("") // while a failure can still be told
	return e, err
}

// detectionExport reads a page at a time as it writes, so that a slow client holds no connection.
type detectionExport struct {
	array   string
	quakeML bool
	first   registry.Page[registry.Detection]
	page    func(cursor string) (registry.Page[registry.Detection], error)
}

func (e detectionExport) VisitExportDetectionsResponse(w http.ResponseWriter) error {
	if e.quakeML {
		offerFile(w, "application/xml", e.array+"-detections.xml")
		out := quakeml.NewWriter(w, e.array+"-detections")
		if err := e.each(func(d registry.Detection) error {
			return out.Write(quakeml.Event{ID: d.ID, Description: d.Source, Picks: []quakeml.Pick{pick(d)}})
		}); err != nil {
			return err
		}
		return out.Close()
	}
	offerFile(w, "text/csv; charset=utf-8", e.array+"-detections.csv")
	out := table.NewWriter(w)
	if err := out.Row(detectionHeader()...); err != nil {
		return err
	}
	if err := e.each(func(d registry.Detection) error { return out.Row(detectionRow(d)...) }); err != nil {
		return err
	}
	return out.Flush()
}

func (e detectionExport) each(write func(registry.Detection) error) (err error) {
	for page := e.first; err == nil; page, err = e.page(page.Next) {
		for _, d := range page.Items {
			if err := write(d); err != nil {
				return err
			}
		}
		if page.Next == "" {
			break
		}
	}
	return err
}

func offerFile(w http.ResponseWriter, contentType, name string) {
	w.Header().Set("Content-Type", contentType)
	w.Header().Set("Content-Disposition", mime.FormatMediaType("attachment", map[string]string{"filename": name}))
}

func detectionHeader() []any {
	return []any{
		"onset", "source", "phase", "verdict", "template", "version", "statistic", "threshold", "score", "snr", "p_value", "offset_s_km",
		"backazimuth_deg", "slowness_s_km", "sensors", "window_onset", "screened", "reason", "array", "scan", "id", "arrival",
	}
}

func detectionRow(d registry.Detection) []any {
	return []any{
		d.Onset, d.Source, d.Phase, d.Verdict, d.Template, d.Version, d.Statistic, d.Threshold, d.Score, d.SNR, d.Evidence.PValue, d.Evidence.OffsetSKm,
		nullUnless(d.LabelSlowness.BackazimuthDeg()), d.LabelSlowness.SKm(), strings.Join(d.SensorIDs, " "), d.WindowOnset, d.Screened, d.Evidence.Reason,
		d.Array, d.Scan, d.ID, d.Arrival,
	}
}

// pick shows a detection in QuakeML. A pick needs a stream, and a beam has none, so its first live sensor stands for it.
func pick(d registry.Detection) quakeml.Pick {
	p := quakeml.Pick{
		ID: d.ID, Time: d.Onset, WaveformID: d.Array, Phase: d.Phase,
		BackazimuthDeg: nullUnless(d.LabelSlowness.BackazimuthDeg()), SlownessSKm: new(d.LabelSlowness.SKm()),
		Comments: []string{
			fmt.Sprintf("array=%s verdict=%s template=%s version=%d statistic=%.4g score=%.4g snr=%.4g sensors=%d",
				d.Array, d.Verdict, d.Template, d.Version, d.Statistic, d.Score, d.SNR, len(d.SensorIDs)),
			d.Evidence.Reason,
		},
	}
	if len(d.SensorIDs) > 0 {
		p.WaveformID = d.SensorIDs[0]
	}
	return p
}
