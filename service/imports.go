package service

func (s *Service) registerImports() {}
