package service

func (s *Service) registerScans() {}
