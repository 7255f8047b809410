-- Signal times are bigint nanoseconds since 1970, because timestamptz stops at microseconds.
-- The first byte of every stored binary value is its format version.

-- One sequence, so that a thing deleted and made again never repeats an ETag.
CREATE SEQUENCE revisions;

CREATE TABLE arrays (
    name           text COLLATE "C" PRIMARY KEY,
    description    text NOT NULL,
    latitude       float8,
    longitude      float8,
    sensor_edition integer NOT NULL DEFAULT 1, -- raised when a sensor moves or its gain changes
    created_at     timestamptz NOT NULL DEFAULT now(),
    CONSTRAINT arrays_name_is_valid CHECK (name ~ '^[a-z0-9][a-z0-9._-]{0,99}$'),
    CONSTRAINT arrays_position_is_whole CHECK ((latitude IS NULL) = (longitude IS NULL))
);

CREATE TABLE sensors (
    array_name  text COLLATE "C" NOT NULL REFERENCES arrays ON DELETE CASCADE,
    id          text NOT NULL,
    ordinal     integer NOT NULL,
    latitude    float8,
    longitude   float8,
    east_km     float8 NOT NULL,
    north_km    float8 NOT NULL,
    elevation_m float8 NOT NULL,
    gain        float8 NOT NULL,
    PRIMARY KEY (array_name, id),
    CONSTRAINT sensors_gain_is_not_zero CHECK (gain <> 0),
    CONSTRAINT sensors_position_is_whole CHECK ((latitude IS NULL) = (longitude IS NULL))
);

CREATE TABLE recipes (
    array_name text COLLATE "C" NOT NULL REFERENCES arrays ON DELETE CASCADE,
    name       text COLLATE "C" NOT NULL,
    settings   jsonb NOT NULL,
    PRIMARY KEY (array_name, name),
    CONSTRAINT recipes_name_is_valid CHECK (name ~ '^[a-z0-9][a-z0-9._-]{0,99}$')
);

CREATE TABLE sources (
    name             text COLLATE "C" PRIMARY KEY,
    description      text NOT NULL,
    latitude         float8,
    longitude        float8,
    depth_km         float8,
    velocities_km_s  jsonb NOT NULL,
    location_edition integer NOT NULL DEFAULT 1, -- raised when its coordinates or velocities change
    created_at       timestamptz NOT NULL DEFAULT now(),
    CONSTRAINT sources_name_is_valid CHECK (name ~ '^[a-z0-9][a-z0-9._-]{0,99}$'),
    CONSTRAINT sources_position_is_whole CHECK ((latitude IS NULL) = (longitude IS NULL))
);

CREATE TABLE arrivals (
    array_name  text COLLATE "C" NOT NULL REFERENCES arrays ON DELETE CASCADE,
    id          uuid NOT NULL,
    fingerprint bytea NOT NULL, -- of the upload, so a retry finds the arrival even after relabelling
    source      text COLLATE "C" REFERENCES sources,
    phase       text NOT NULL,
    onset_ns    bigint NOT NULL,
    weight      float8 NOT NULL,
    excluded    boolean NOT NULL,
    note        text NOT NULL,
    sensor_ids  text[] NOT NULL,
    start_ns    bigint NOT NULL,
    end_ns      bigint NOT NULL,
    waveform    bytea NOT NULL,
    revision    bigint NOT NULL DEFAULT nextval('revisions'),
    created_at  timestamptz NOT NULL DEFAULT now(),
    PRIMARY KEY (array_name, id),
    CONSTRAINT arrivals_are_uploaded_once UNIQUE (array_name, fingerprint),
    CONSTRAINT arrivals_weight_is_positive CHECK (weight > 0)
);
CREATE INDEX arrivals_by_onset ON arrivals (array_name, onset_ns, id);
CREATE INDEX arrivals_by_source ON arrivals (source, array_name, onset_ns, id);

CREATE TABLE templates (
    array_name text COLLATE "C" NOT NULL REFERENCES arrays ON DELETE CASCADE,
    name       text COLLATE "C" NOT NULL,
    state      text NOT NULL,
    version    integer NOT NULL,
    revision   bigint NOT NULL DEFAULT nextval('revisions'),
    PRIMARY KEY (array_name, name),
    CONSTRAINT templates_name_is_valid CHECK (name ~ '^[a-z0-9][a-z0-9._-]{0,99}$'),
    CONSTRAINT templates_state_is_known CHECK (state IN ('draft', 'active', 'retired'))
);

CREATE TABLE template_versions (
    array_name       text COLLATE "C" NOT NULL,
    template         text COLLATE "C" NOT NULL,
    version          integer NOT NULL,
    source           text COLLATE "C" NOT NULL REFERENCES sources,
    phase            text NOT NULL,
    recipe           text COLLATE "C" NOT NULL,
    rank             integer NOT NULL,
    listed           boolean NOT NULL, -- its arrivals were named one by one, not taken from the source
    velocity_km_s    float8,           -- asked for, to go with the source's coordinates
    label_origin     text NOT NULL,
    label_east_s_km  float8 NOT NULL,
    label_north_s_km float8 NOT NULL,
    sensor_edition   integer NOT NULL,
    location_edition integer NOT NULL,
    sensor_ids       text[] NOT NULL,
    ensemble         bytea NOT NULL,
    eigenvalues      bytea NOT NULL,
    vectors          bytea NOT NULL,
    calibration      bytea NOT NULL,   -- the members' leave-one-out values
    created_at       timestamptz NOT NULL DEFAULT now(),
    created_by       text NOT NULL,
    PRIMARY KEY (array_name, template, version),
    FOREIGN KEY (array_name, template) REFERENCES templates ON DELETE CASCADE,
    FOREIGN KEY (array_name, recipe) REFERENCES recipes,
    CONSTRAINT template_versions_rank_is_positive CHECK (rank > 0),
    CONSTRAINT template_versions_label_origin_is_known CHECK (label_origin IN ('given', 'coordinates', 'fitted'))
);
CREATE INDEX template_versions_by_source ON template_versions (source);
CREATE INDEX template_versions_by_recipe ON template_versions (array_name, recipe);

-- Floating-point bytes do not compress, so do not spend time trying.
ALTER TABLE template_versions ALTER ensemble SET STORAGE EXTERNAL, ALTER vectors SET STORAGE EXTERNAL;

ALTER TABLE templates ADD CONSTRAINT templates_have_their_version
    FOREIGN KEY (array_name, name, version) REFERENCES template_versions DEFERRABLE INITIALLY DEFERRED;

CREATE TABLE template_members (
    array_name text COLLATE "C" NOT NULL,
    template   text COLLATE "C" NOT NULL,
    version    integer NOT NULL,
    arrival    uuid NOT NULL,
    ordinal    integer NOT NULL,
    weight     float8 NOT NULL,
    left_out   text NOT NULL, -- why it is not in the ensemble, or empty
    PRIMARY KEY (array_name, template, version, arrival),
    FOREIGN KEY (array_name, template, version) REFERENCES template_versions ON DELETE CASCADE,
    FOREIGN KEY (array_name, arrival) REFERENCES arrivals
);
CREATE INDEX template_members_by_arrival ON template_members (array_name, arrival);

CREATE FUNCTION refuse_update() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    RAISE EXCEPTION 'rows of % are immutable', TG_TABLE_NAME;
END $$;
CREATE TRIGGER template_versions_are_immutable BEFORE UPDATE ON template_versions
    FOR EACH ROW EXECUTE FUNCTION refuse_update();
CREATE TRIGGER template_members_are_immutable BEFORE UPDATE ON template_members
    FOR EACH ROW EXECUTE FUNCTION refuse_update();

CREATE TABLE attributions (
    array_name text COLLATE "C" NOT NULL REFERENCES arrays ON DELETE CASCADE,
    id         uuid NOT NULL,
    state      text NOT NULL,
    onset_ns   bigint NOT NULL,
    answer     jsonb NOT NULL, -- as classify gave it; the names in it may since have gone
    waveform   bytea NOT NULL,
    arrival    uuid,
    created_at timestamptz NOT NULL DEFAULT now(),
    created_by text NOT NULL,
    PRIMARY KEY (array_name, id),
    FOREIGN KEY (array_name, arrival) REFERENCES arrivals,
    CONSTRAINT attributions_state_is_known CHECK (state IN ('pending', 'confirmed', 'corrected')),
    CONSTRAINT attributions_reviewed_have_an_arrival CHECK ((state = 'pending') = (arrival IS NULL))
);
CREATE INDEX attributions_by_onset ON attributions (array_name, onset_ns, id);
CREATE INDEX attributions_by_arrival ON attributions (array_name, arrival);

-- No foreign keys: the history outlives what it tells of.
CREATE TABLE history (
    id         bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    at         timestamptz NOT NULL DEFAULT now(),
    actor      text NOT NULL,
    action     text NOT NULL,
    kind       text NOT NULL,
    name       text NOT NULL,
    array_name text,
    detail     text NOT NULL
);
CREATE INDEX history_by_array ON history (array_name, id);
CREATE INDEX history_by_name ON history (name, id);
