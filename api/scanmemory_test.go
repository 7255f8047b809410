package api_test

import (
	"fmt"
	"io"
	"os"
	"regexp"
	"strconv"
	"testing"
	"time"

	"github.com/matchfield/matchfield/api/client"
	"github.com/matchfield/matchfield/compute/wave"
	"github.com/matchfield/matchfield/formats/mseed"
	"github.com/matchfield/matchfield/internal/apitest"
	"github.com/matchfield/matchfield/internal/pgtest"
)

// BenchmarkScanMemory has a new service take and scan days of simulated data, and reports the
// peak of its resident memory. A week needs about 2 GB of disk while it runs.
func BenchmarkScanMemory(b *testing.B) {
	for _, days := range []int{1, 7} {
		b.Run(fmt.Sprintf("days=%d", days), func(b *testing.B) {
			p := apitest.Serve(b, "--database-url", pgtest.URL(b), "--workers", "8")
			scene, hour := loadMines(p.Client, 58)
			query := "&templates=" + scene.Sources[0].Name + "," + scene.Sources[1].Name + "&plane_waves=0:0.1"
			for n := 1; n < 98; n++ {
				query += fmt.Sprintf(",%d:0.1", 3*n)
			}
			for b.Loop() {
				began := time.Now()
				upload := postUpload(p.Client, "kola", "", repeatHour(hour.Traces, 24*days))
				b.ReportMetric(time.Since(began).Seconds(), "upload-s")
				b.ReportMetric(peakResidentMB(b, p.PID()), "upload-peak-MB")

				began = time.Now()
				started := p.Do("POST /v1/arrays/kola/scans?uploads="+upload.ID+query, nil)
				r := apitest.Result[client.ScanResult](p.Client, started)
				b.ReportMetric(time.Since(began).Seconds(), "scan-s")
				b.ReportMetric(peakResidentMB(b, p.PID()), "peak-MB")
				b.ReportMetric(float64(upload.Samples), "samples")
				b.ReportMetric(r.ScannedS/86400, "days-scanned")
				b.ReportMetric(float64(r.Detections), "detections")

				began = time.Now()
				p.Do("GET /v1/arrays/kola/scans/"+apitest.As[client.Job](started).ID+"/evidence?to="+apitest.Time(r.Start.Add(24*time.Hour)), nil).Want(200)
				b.ReportMetric(time.Since(began).Seconds(), "day's-evidence-s")
			}
		})
	}
}

// repeatHour returns miniSEED of an hour's traces over and over, made as it is read.
func repeatHour(traces []wave.Trace, hours int) io.Reader {
	r, w := io.Pipe()
	go func() {
		var data []byte
		var err error
		for n := 0; n < hours && err == nil; n++ {
			if data, err = mseed.Append(data[:0], shifted(traces, func(int) time.Duration { return time.Duration(n) * time.Hour })...); err == nil {
				_, err = w.Write(data)
			}
		}
		w.CloseWithError(err)
	}()
	return r
}

func peakResidentMB(b *testing.B, pid int) float64 {
	status, err := os.ReadFile(fmt.Sprintf("/proc/%d/status", pid))
	field := regexp.MustCompile(`VmHWM:\s*(\d+) kB`).FindSubmatch(status)
	if err != nil || field == nil {
		b.Skip("peak memory is read from Linux's /proc")
	}
	kiB, _ := strconv.ParseFloat(string(field[1]), 64) // digits, by the pattern
	return kiB * 1024 / 1e6
}
