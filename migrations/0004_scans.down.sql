DROP TABLE promotions, detections, scan_templates, scans, job_uploads, upload_pieces, uploads;
