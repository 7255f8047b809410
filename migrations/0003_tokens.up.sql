-- Bearer tokens. Revoked ones stay, so that names in the history can be traced.
CREATE TABLE tokens (
    id         bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    name       text NOT NULL,
    role       text NOT NULL CONSTRAINT tokens_role_known CHECK (role IN ('classify', 'curate', 'admin')),
    sha256     bytea NOT NULL CONSTRAINT tokens_sha256_unique UNIQUE,
    created_at timestamptz NOT NULL DEFAULT now(),
    revoked_at timestamptz,
    CONSTRAINT tokens_sha256_length CHECK (length(sha256) = 32)
);
CREATE UNIQUE INDEX tokens_live_name_unique ON tokens (name) WHERE revoked_at IS NULL;
