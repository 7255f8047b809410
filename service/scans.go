package service

// scanning is what an instance's uploads, scans and streams share. registerScans sets it up.
type scanning struct{}

func (s *Service) registerScans() {
	s.queue.Every("sweep_uploads", sweepInterval, s.sweepUploads)
}
