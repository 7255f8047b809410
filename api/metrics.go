package api

import (
	"context"
	"net/http"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"github.com/matchfield/matchfield/service"
)

var (
	templatesDesc = prometheus.NewDesc("matchfield_active_templates", "Templates held in memory.", nil, nil)
	memoryDesc    = prometheus.NewDesc("matchfield_admitted_memory_bytes", "Memory reserved by the requests in flight.", nil, nil)
	computingDesc = prometheus.NewDesc("matchfield_admitted_requests", "Requests that compute, or wait to.", []string{"state"}, nil)
	refusedDesc   = prometheus.NewDesc("matchfield_refused_requests_total", "Requests that admission control refused.", nil, nil)
	databaseDesc  = prometheus.NewDesc("matchfield_database_up", "Whether the database answers.", nil, nil)
	jobsDesc      = prometheus.NewDesc("matchfield_jobs", "Unfinished jobs of all instances.", []string{"state"}, nil)
)

func metricsHandler(svc *service.Service, durations prometheus.Collector) http.Handler {
	registry := prometheus.NewRegistry()
	registry.MustRegister(durations, serviceCollector{svc},
		collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	return promhttp.HandlerFor(registry, promhttp.HandlerOpts{})
}

// serviceCollector reads the service's gauges at each scrape.
type serviceCollector struct{ svc *service.Service }

func (serviceCollector) Describe(out chan<- *prometheus.Desc) {
	for _, d := range []*prometheus.Desc{templatesDesc, memoryDesc, computingDesc, refusedDesc, databaseDesc, jobsDesc} {
		out <- d
	}
}

func (c serviceCollector) Collect(out chan<- prometheus.Metric) {
	gauge := func(d *prometheus.Desc, value int, labels ...string) {
		out <- prometheus.MustNewConstMetric(d, prometheus.GaugeValue, float64(value), labels...)
	}
	stats := c.svc.Admission().Stats()
	gauge(templatesDesc, c.svc.ActiveTemplates())
	gauge(memoryDesc, int(stats.MemoryBytes))
	gauge(computingDesc, stats.Running, "running")
	gauge(computingDesc, stats.Waiting, "waiting")
	out <- prometheus.MustNewConstMetric(refusedDesc, prometheus.CounterValue, float64(stats.Refused))

	ctx, cancel := context.WithTimeout(context.Background(), readyTimeout)
	defer cancel()
	queued, running, err := c.svc.JobCounts(ctx)
	if err != nil {
		gauge(databaseDesc, 0)
		return
	}
	gauge(databaseDesc, 1)
	gauge(jobsDesc, queued, "queued")
	gauge(jobsDesc, running, "running")
}
