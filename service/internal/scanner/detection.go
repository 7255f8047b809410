package scanner

import (
	"encoding/binary"
	"fmt"

	"github.com/google/uuid"

	"github.com/matchfield/matchfield/compute/detect"
	"github.com/matchfield/matchfield/compute/verdict"
	"github.com/matchfield/matchfield/internal/registry"
	"github.com/matchfield/matchfield/service/internal/catalog"
)

// Detection returns a trigger as it is stored. Its id follows from the scan and
// the trigger's time, so it is the same however often its chunk is worked.
func (s *Scanner) Detection(t detect.Trigger) registry.Detection {
	info, v := catalog.InfoOf(t.Template), t.Verdict
	d := registry.Detection{
		ID:    uuid.NewSHA1(uuid.Nil, binary.BigEndian.AppendUint64([]byte(s.ID), uint64(t.At.UnixNano()))).String(),
		Onset: t.Onset, WindowOnset: t.Aligned, Screened: string(t.Screened), Verdict: string(v.Kind),
		Template: t.Template.Name, Version: info.Version, Phase: info.Phase, LabelSlowness: info.LabelSlowness,
		Statistic: t.Statistic, Threshold: t.Threshold, Score: t.Score, SNR: t.SNR, SensorIDs: t.Sensors,
		Evidence: registry.Evidence{
			Reason: reason(t), PValue: v.PValue, MinScore: v.ScoreLimit, OffsetSKm: v.OffsetSKm, MaxOffsetSKm: v.OffsetLimitSKm,
			MinMargin: v.MarginLimit, OwnEvents: v.OwnValues, PooledEvents: v.PooledValues,
		},
	}
	if v.HasRival {
		d.Evidence.Margin = &v.Margin
	}
	if t.Screened != "" {
		d.Verdict = string(verdict.Unknown)
	} else if v.Kind == verdict.Attributed {
		d.Source = t.Template.Source
	}
	return d
}

// reason gives the verdict's cause or, where a screen overruled the verdict, the screen's.
func reason(t detect.Trigger) string {
	switch t.Screened {
	case detect.Defective:
		return "Too few sensors have sound data in the window."
	case detect.NoOnset:
		return fmt.Sprintf("No wave that matches %s sets in here: the beam's SNR is %.3g, and the statistic %.3g against a threshold of %.3g.",
			t.Template.Name, t.SNR, t.Statistic, t.Threshold)
	default:
		return t.Verdict.Reason()
	}
}
