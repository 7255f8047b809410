-- An upload is written over many transactions, and is hidden until it is complete.
CREATE TABLE uploads (
    id          uuid PRIMARY KEY,
    array_name  text COLLATE "C" NOT NULL REFERENCES arrays ON DELETE CASCADE,
    name        text NOT NULL,
    complete    boolean NOT NULL DEFAULT false,
    sensor_ids  text[] NOT NULL DEFAULT '{}',
    start_ns    bigint NOT NULL DEFAULT 0,
    end_ns      bigint NOT NULL DEFAULT 0,
    samples     bigint NOT NULL DEFAULT 0,
    min_rate_hz float8 NOT NULL DEFAULT 0,
    max_rate_hz float8 NOT NULL DEFAULT 0,
    longest_ns  bigint NOT NULL DEFAULT 0, -- of its pieces: how far back a search by start must look
    expires_at  timestamptz NOT NULL,      -- while incomplete, when it counts as abandoned
    created_at  timestamptz NOT NULL DEFAULT now(),
    created_by  text NOT NULL,
    CONSTRAINT uploads_complete_have_samples CHECK (NOT complete OR samples > 0)
);
CREATE INDEX uploads_by_array ON uploads (array_name, id);

-- Short runs of one sensor's samples. They may overlap and repeat.
CREATE TABLE upload_pieces (
    upload    uuid NOT NULL REFERENCES uploads ON DELETE CASCADE,
    start_ns  bigint NOT NULL,
    end_ns    bigint NOT NULL,
    sensor_id text COLLATE "C" NOT NULL,
    waveform  bytea NOT NULL
);
CREATE INDEX upload_pieces_by_start ON upload_pieces (upload, start_ns) INCLUDE (end_ns);
ALTER TABLE upload_pieces ALTER waveform SET STORAGE EXTERNAL; -- it is packed already

-- An upload stays for as long as one of its jobs is unfinished.
CREATE TABLE job_uploads (
    upload uuid NOT NULL REFERENCES uploads ON DELETE CASCADE,
    job    uuid NOT NULL REFERENCES jobs ON DELETE CASCADE,
    PRIMARY KEY (upload, job)
);
CREATE INDEX job_uploads_by_job ON job_uploads (job);

-- What a scan took from the registry when it started. It copies instead of
-- referring, so that it neither feels nor hinders later changes.
CREATE TABLE scans (
    job      uuid PRIMARY KEY REFERENCES jobs ON DELETE CASCADE,
    setup    jsonb NOT NULL,
    from_ns  bigint[] NOT NULL, -- its chunks, one to a part of the job
    to_ns    bigint[] NOT NULL,
    CONSTRAINT scans_chunks_have_both_ends CHECK (cardinality(from_ns) = cardinality(to_ns))
);

-- Every template that was active. Those without vectors only lend their calibration to the verdict's limits.
CREATE TABLE scan_templates (
    scan             uuid NOT NULL REFERENCES jobs ON DELETE CASCADE,
    name             text COLLATE "C" NOT NULL,
    version          integer NOT NULL,
    source           text NOT NULL,
    phase            text NOT NULL,
    rank             integer NOT NULL,
    label_east_s_km  float8 NOT NULL,
    label_north_s_km float8 NOT NULL,
    sensor_ids       text[] NOT NULL,
    calibration      bytea NOT NULL,
    vectors          bytea,
    ensemble         bytea,
    PRIMARY KEY (scan, name)
);
ALTER TABLE scan_templates ALTER ensemble SET STORAGE EXTERNAL, ALTER vectors SET STORAGE EXTERNAL;

-- Triggers, screened out or not. The names in them may since have gone.
CREATE TABLE detections (
    id               uuid PRIMARY KEY, -- follows from the scan and the trigger's time, so a chunk can be stored twice
    seq              bigint GENERATED ALWAYS AS IDENTITY, -- within an array, in the order of commits
    scan             uuid NOT NULL REFERENCES scans ON DELETE CASCADE,
    array_name       text COLLATE "C" NOT NULL,
    onset_ns         bigint NOT NULL,
    window_onset_ns  bigint NOT NULL,
    screened         text NOT NULL, -- why, or empty
    verdict          text NOT NULL,
    source           text NOT NULL,
    template         text NOT NULL,
    version          integer NOT NULL,
    phase            text NOT NULL,
    label_east_s_km  float8 NOT NULL,
    label_north_s_km float8 NOT NULL,
    statistic        float8 NOT NULL,
    threshold        float8 NOT NULL,
    score            float8 NOT NULL,
    snr              float8 NOT NULL,
    sensor_ids       text[] NOT NULL,
    evidence         jsonb NOT NULL,
    CONSTRAINT detections_attributed_have_a_source CHECK ((verdict = 'attributed') = (source <> '')),
    CONSTRAINT detections_screened_have_no_source CHECK (screened = '' OR source = '')
);
CREATE INDEX detections_by_onset ON detections (array_name, onset_ns, id);
CREATE INDEX detections_by_scan ON detections (scan, onset_ns, id);
CREATE INDEX detections_by_seq ON detections (array_name, seq);

CREATE TABLE promotions (
    detection  uuid PRIMARY KEY REFERENCES detections ON DELETE CASCADE,
    array_name text COLLATE "C" NOT NULL,
    arrival    uuid NOT NULL,
    FOREIGN KEY (array_name, arrival) REFERENCES arrivals ON DELETE CASCADE
);
CREATE INDEX promotions_by_arrival ON promotions (array_name, arrival);
