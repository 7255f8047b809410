-- The rows of an import's table, in batches. A batch's outcome is written in the
-- transaction that stores its arrivals, so a retried job neither repeats nor forgets any.
CREATE TABLE import_batches (
    job     uuid NOT NULL REFERENCES jobs ON DELETE CASCADE,
    batch   integer NOT NULL,
    picks   json NOT NULL,
    outcome json, -- null until it is done
    PRIMARY KEY (job, batch)
);
