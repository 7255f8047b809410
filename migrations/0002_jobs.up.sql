-- Jobs as clients see them. River's rows, which carry the work, are short-lived.
-- Documents are json, not jsonb, which would reorder keys and refuse \u0000.
CREATE TABLE jobs (
    id           uuid PRIMARY KEY DEFAULT gen_random_uuid(),
    seq          bigint GENERATED ALWAYS AS IDENTITY CONSTRAINT jobs_seq_unique UNIQUE,
    array_name   text COLLATE "C" NOT NULL CONSTRAINT jobs_array_exists REFERENCES arrays (name) ON DELETE CASCADE,
    kind         text NOT NULL,
    state        text NOT NULL DEFAULT 'queued',
    progress     double precision NOT NULL DEFAULT 0,
    parts        integer, -- null unless the job has been split
    parts_done   integer NOT NULL DEFAULT 0,
    params       json NOT NULL,
    result       json,
    error_code   text NOT NULL DEFAULT '',
    error_detail text NOT NULL DEFAULT '',
    created_by   text NOT NULL,
    created_at   timestamptz NOT NULL DEFAULT now(),
    started_at   timestamptz,
    finished_at  timestamptz,
    CONSTRAINT jobs_state_known CHECK (state IN ('queued', 'running', 'succeeded', 'failed', 'cancelled')),
    CONSTRAINT jobs_progress_is_fraction CHECK (progress BETWEEN 0 AND 1),
    CONSTRAINT jobs_parts_done_within_parts CHECK (parts_done BETWEEN 0 AND coalesce(parts, 0)),
    CONSTRAINT jobs_finished_has_time CHECK ((finished_at IS NULL) = (state IN ('queued', 'running'))),
    CONSTRAINT jobs_succeeded_has_result CHECK ((result IS NOT NULL) = (state = 'succeeded'))
);
CREATE INDEX jobs_by_array ON jobs (array_name, seq);
CREATE INDEX jobs_unfinished ON jobs (state) WHERE finished_at IS NULL;

-- The output of each part that is done, kept until its job finishes.
CREATE TABLE job_parts (
    job_id uuid NOT NULL CONSTRAINT job_parts_job_exists REFERENCES jobs (id) ON DELETE CASCADE,
    part   integer NOT NULL,
    output json NOT NULL,
    PRIMARY KEY (job_id, part)
);
