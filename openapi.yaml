openapi: 3.1.0
info:
  title: Matchfield
  version: "1"
  summary: Tells which known source made a signal recorded on a seismic array.
  description: |
    Matchfield does empirical matched field processing. Describe an **array**, store labelled
    **arrivals**, build a **template** from each source's arrivals, then **classify** new waveforms.

    - Names are chosen by the client and match `[a-z0-9][a-z0-9._-]*`. PUT is idempotent.
    - Times are RFC 3339 with up to nine decimals. A time without a zone is UTC.
    - Slowness is in s/km and points toward the source. Backazimuth is in [0, 360), and null at zero slowness.
    - A waveform or station body is recognised by its content, whatever its `Content-Type`, and may be gzipped.
    - Unknown query parameters and JSON fields are refused; a null field counts as absent. Responses may gain fields and codes.
    - Errors are RFC 9457 problems with a stable `code`. After a 429 or 503, wait as `Retry-After` says.
  license: {name: Apache-2.0, identifier: Apache-2.0}
servers:
  - url: /
security: [{token: [classify]}]
tags:
  - {name: attribution, description: Score a waveform against templates and plane waves.}
  - {name: arrays, description: Sets of sensors and their recipes.}
  - {name: sources, description: Places that produce signals.}
  - {name: arrivals, description: Labelled observations and their waveforms.}
  - {name: templates, description: What has been learnt of each source.}
  - {name: curation, description: "Review, clustering, evaluation and the history of changes."}
  - {name: diagnostics, description: The measures by which the literature judges templates and arrays.}
  - {name: scans, description: Detection in continuous data.}
  - {name: jobs, description: Long work.}
  - {name: access, description: Tokens and roles.}

paths:
  /v1/arrays/{array}/classify:
    parameters: [{$ref: "#/components/parameters/ArrayName"}]
    post:
      operationId: classify
      tags: [attribution]
      summary: Tell which source made a signal
      description: Scores one window against the recipe's active templates, from memory.
      parameters:
        - name: onset
          in: query
          description: The signal's onset. Without it, the best window of the whole waveform is found.
          schema: {type: string}
          example: "2020-01-01T01:15:00.574Z"
        - name: search_s
          in: query
          description: Try onsets up to this far either side of `onset`, and keep the best.
          schema: {type: number, format: double, minimum: 0, maximum: 86400}
        - {$ref: "#/components/parameters/RecipeQuery"}
        - {$ref: "#/components/parameters/Top"}
        - name: bands
          in: query
          description: Give each candidate's score by band.
          schema: {type: boolean, default: false}
        - name: save
          in: query
          description: Keep the answer and its waveform for review, as an attribution.
          schema: {type: boolean, default: false}
        - {$ref: "#/components/parameters/SkipDamaged"}
      requestBody: {$ref: "#/components/requestBodies/WaveformBody"}
      responses:
        "200":
          description: The verdict and the ranked candidates.
          content: {application/json: {schema: {$ref: "#/components/schemas/Classification"}}}
        default: {$ref: "#/components/responses/Failure"}

  /v1/arrays/{array}/fk:
    parameters: [{$ref: "#/components/parameters/ArrayName"}]
    post:
      operationId: fk
      tags: [attribution]
      summary: Find a signal's slowness
      description: |
        Scores a grid of plane waves and, beside it, every active template. Where a template beats
        the whole grid, `best` is its source and its label slowness.
      parameters:
        - {$ref: "#/components/parameters/Onset"}
        - {$ref: "#/components/parameters/RecipeQuery"}
        - {$ref: "#/components/parameters/MaxSlowness"}
        - {$ref: "#/components/parameters/SlownessStep"}
        - name: relative_to
          in: query
          description: A template's name. The grid then holds offsets from its steering vectors, and `plane_wave` is the best offset.
          schema: {type: string}
        - name: grid
          in: query
          description: Return the map as well as its peak.
          schema: {type: boolean, default: false}
        - {$ref: "#/components/parameters/Top"}
        - {$ref: "#/components/parameters/SkipDamaged"}
      requestBody: {$ref: "#/components/requestBodies/WaveformBody"}
      responses:
        "200":
          description: The best plane wave and the best templates.
          content: {application/json: {schema: {$ref: "#/components/schemas/FkResult"}}}
        default: {$ref: "#/components/responses/Failure"}

  /v1/waveforms/decode:
    post:
      operationId: decodeWaveform
      tags: [attribution]
      summary: Show a waveform file as JSON
      description: Contiguous records are joined and ids are made canonical. Nothing is stored.
      parameters:
        - {name: from, in: query, description: Leave out samples before this time., schema: {type: string}}
        - {name: to, in: query, description: Leave out samples after this time., schema: {type: string}}
        - {$ref: "#/components/parameters/SkipDamaged"}
      requestBody: {$ref: "#/components/requestBodies/WaveformBody"}
      responses:
        "200":
          description: The traces.
          content: {application/json: {schema: {$ref: "#/components/schemas/Waveform"}}}
        default: {$ref: "#/components/responses/Failure"}

  /v1/arrays:
    get:
      operationId: listArrays
      tags: [arrays]
      summary: List arrays by name
      parameters: [{$ref: "#/components/parameters/Limit"}, {$ref: "#/components/parameters/Cursor"}]
      responses:
        "200":
          description: A page of arrays.
          content: {application/json: {schema: {$ref: "#/components/schemas/ArrayPage"}}}
        default: {$ref: "#/components/responses/Failure"}

  /v1/arrays/{array}:
    parameters: [{$ref: "#/components/parameters/ArrayName"}]
    put:
      operationId: putArray
      tags: [arrays]
      summary: Create an array or replace its sensors
      description: |
        A new array gets the recipe `default`. Sensors can be added at any time, and templates go on
        working with the sensors they know. Removing a sensor that a template uses is a 409; moving
        one or changing its gain marks the templates as outdated.
      security: [{token: [curate]}]
      parameters:
        - name: channels
          in: query
          description: For a station file, the channels to take, as ids or patterns separated by commas.
          schema: {type: string}
          example: GR.GR*..BHZ
        - {name: at, in: query, description: "For a station file, the time whose epochs to take.", schema: {type: string}}
      requestBody:
        required: true
        description: JSON, StationXML, FDSN station text, a table of sensors, or SAC files.
        content:
          application/json: {schema: {$ref: "#/components/schemas/ArrayInput"}}
          "*/*": {schema: {type: string, format: binary}}
      responses:
        "200":
          description: The array, which existed.
          content: {application/json: {schema: {$ref: "#/components/schemas/Array"}}}
        "201":
          description: The new array.
          content: {application/json: {schema: {$ref: "#/components/schemas/Array"}}}
        default: {$ref: "#/components/responses/Failure"}
    get:
      operationId: getArray
      tags: [arrays]
      summary: Get an array
      responses:
        "200":
          description: The array.
          content: {application/json: {schema: {$ref: "#/components/schemas/Array"}}}
        default: {$ref: "#/components/responses/Failure"}
    delete:
      operationId: deleteArray
      tags: [arrays]
      summary: Delete an array
      description: An array that has arrivals, templates, attributions, uploads or detections is a 409, unless `cascade` is set.
      security: [{token: [admin]}]
      parameters:
        - {name: cascade, in: query, description: Delete everything that the array holds., schema: {type: boolean, default: false}}
      responses:
        "204": {description: Deleted.}
        default: {$ref: "#/components/responses/Failure"}

  /v1/arrays/{array}/recipes:
    parameters: [{$ref: "#/components/parameters/ArrayName"}]
    get:
      operationId: listRecipes
      tags: [arrays]
      summary: List an array's recipes by name
      parameters: [{$ref: "#/components/parameters/Limit"}, {$ref: "#/components/parameters/Cursor"}]
      responses:
        "200":
          description: A page of recipes.
          content: {application/json: {schema: {$ref: "#/components/schemas/RecipePage"}}}
        default: {$ref: "#/components/responses/Failure"}

  /v1/arrays/{array}/recipes/{recipe}:
    parameters: [{$ref: "#/components/parameters/ArrayName"}, {$ref: "#/components/parameters/RecipeName"}]
    put:
      operationId: putRecipe
      tags: [arrays]
      summary: Create or replace a recipe
      description: Fields left out take their defaults. Once templates use a recipe, changing any field but `miss_rate` is a 409.
      security: [{token: [curate]}]
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: "#/components/schemas/RecipeInput"}}}
      responses:
        "200":
          description: The recipe, which existed.
          content: {application/json: {schema: {$ref: "#/components/schemas/Recipe"}}}
        "201":
          description: The new recipe.
          content: {application/json: {schema: {$ref: "#/components/schemas/Recipe"}}}
        default: {$ref: "#/components/responses/Failure"}
    get:
      operationId: getRecipe
      tags: [arrays]
      summary: Get a recipe
      responses:
        "200":
          description: The recipe.
          content: {application/json: {schema: {$ref: "#/components/schemas/Recipe"}}}
        default: {$ref: "#/components/responses/Failure"}
    delete:
      operationId: deleteRecipe
      tags: [arrays]
      summary: Delete a recipe
      description: Deleting `default`, or a recipe that templates use, is a 409.
      security: [{token: [curate]}]
      responses:
        "204": {description: Deleted.}
        default: {$ref: "#/components/responses/Failure"}

  /v1/sources:
    get:
      operationId: listSources
      tags: [sources]
      summary: List sources by name
      parameters:
        - {$ref: "#/components/parameters/Limit"}
        - {$ref: "#/components/parameters/Cursor"}
      responses:
        "200":
          description: A page of sources.
          content: {application/json: {schema: {$ref: "#/components/schemas/SourcePage"}}}
        default: {$ref: "#/components/responses/Failure"}

  /v1/sources/{source}:
    parameters: [{$ref: "#/components/parameters/SourceName"}]
    put:
      operationId: putSource
      tags: [sources]
      summary: Create or replace a source
      security: [{token: [curate]}]
      requestBody:
        content: {application/json: {schema: {$ref: "#/components/schemas/SourceInput"}}}
      responses:
        "200":
          description: The source, which existed.
          content: {application/json: {schema: {$ref: "#/components/schemas/Source"}}}
        "201":
          description: The new source.
          content: {application/json: {schema: {$ref: "#/components/schemas/Source"}}}
        default: {$ref: "#/components/responses/Failure"}
    get:
      operationId: getSource
      tags: [sources]
      summary: Get a source
      responses:
        "200":
          description: The source.
          content: {application/json: {schema: {$ref: "#/components/schemas/Source"}}}
        default: {$ref: "#/components/responses/Failure"}
    delete:
      operationId: deleteSource
      tags: [sources]
      summary: Delete a source
      description: A source that arrivals or templates name is a 409.
      security: [{token: [curate]}]
      responses:
        "204": {description: Deleted.}
        default: {$ref: "#/components/responses/Failure"}

  /v1/arrays/{array}/arrivals:
    parameters: [{$ref: "#/components/parameters/ArrayName"}]
    post:
      operationId: createArrival
      tags: [arrivals]
      summary: Store an arrival
      description: |
        Keeps the array's traces round the onset, losslessly. The window must be usable under one of
        the array's recipes. Sending the same arrival again returns the stored one.
      security: [{token: [curate]}]
      parameters:
        - {$ref: "#/components/parameters/Onset"}
        - {name: source, in: query, description: An existing source. Without it the arrival is unlabelled., schema: {type: string}}
        - {name: phase, in: query, description: The phase; P by default., schema: {$ref: "#/components/schemas/Phase"}}
        - {name: weight, in: query, description: Its weight in ensembles; 1 by default., schema: {$ref: "#/components/schemas/Weight"}}
        - {name: note, in: query, description: Free text., schema: {type: string, maxLength: 4000}}
        - {name: recipe, in: query, description: Require the window to be usable under this recipe., schema: {type: string}}
        - name: keep_s
          in: query
          description: Seconds to keep either side of what the array's recipes need. By default, as long again or 2048 samples, whichever is more.
          schema: {type: number, format: double, minimum: 0, maximum: 3600}
        - {$ref: "#/components/parameters/SkipDamaged"}
      requestBody: {$ref: "#/components/requestBodies/WaveformBody"}
      responses:
        "200":
          description: The arrival, which was stored before.
          headers: {ETag: {$ref: "#/components/headers/ETag"}}
          content: {application/json: {schema: {$ref: "#/components/schemas/Arrival"}}}
        "201":
          description: The new arrival.
          headers: {ETag: {$ref: "#/components/headers/ETag"}}
          content: {application/json: {schema: {$ref: "#/components/schemas/Arrival"}}}
        default: {$ref: "#/components/responses/Failure"}
    get:
      operationId: listArrivals
      tags: [arrivals]
      summary: List arrivals by onset
      parameters:
        - {$ref: "#/components/parameters/SourceQuery"}
        - {name: phase, in: query, description: Only this phase., schema: {type: string}}
        - {name: unlabelled, in: query, description: Only arrivals without a source., schema: {type: boolean, default: false}}
        - {$ref: "#/components/parameters/From"}
        - {$ref: "#/components/parameters/To"}
        - {$ref: "#/components/parameters/Limit"}
        - {$ref: "#/components/parameters/Cursor"}
      responses:
        "200":
          description: A page of arrivals.
          content: {application/json: {schema: {$ref: "#/components/schemas/ArrivalPage"}}}
        default: {$ref: "#/components/responses/Failure"}

  /v1/arrays/{array}/arrivals/{id}:
    parameters: [{$ref: "#/components/parameters/ArrayName"}, {$ref: "#/components/parameters/ID"}]
    get:
      operationId: getArrival
      tags: [arrivals]
      summary: Get an arrival
      responses:
        "200":
          description: The arrival.
          headers: {ETag: {$ref: "#/components/headers/ETag"}}
          content: {application/json: {schema: {$ref: "#/components/schemas/Arrival"}}}
        default: {$ref: "#/components/responses/Failure"}
    patch:
      operationId: updateArrival
      tags: [arrivals]
      summary: Relabel, reweight or exclude an arrival
      description: Templates that this outdates say so, and go on working until they are rebuilt.
      security: [{token: [curate]}]
      parameters: [{$ref: "#/components/parameters/IfMatch"}]
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: "#/components/schemas/ArrivalChange"}}}
      responses:
        "200":
          description: The changed arrival.
          headers: {ETag: {$ref: "#/components/headers/ETag"}}
          content: {application/json: {schema: {$ref: "#/components/schemas/Arrival"}}}
        default: {$ref: "#/components/responses/Failure"}
    delete:
      operationId: deleteArrival
      tags: [arrivals]
      summary: Delete an arrival
      description: An arrival in any version of a template is a 409; exclude it instead.
      security: [{token: [curate]}]
      parameters: [{$ref: "#/components/parameters/IfMatch"}]
      responses:
        "204": {description: Deleted.}
        default: {$ref: "#/components/responses/Failure"}

  /v1/arrays/{array}/arrivals/{id}/waveform:
    parameters: [{$ref: "#/components/parameters/ArrayName"}, {$ref: "#/components/parameters/ID"}]
    get:
      operationId: getArrivalWaveform
      tags: [arrivals]
      summary: Get an arrival's waveform
      parameters: [{$ref: "#/components/parameters/Format"}]
      responses:
        "200": {$ref: "#/components/responses/StoredWaveform"}
        default: {$ref: "#/components/responses/Failure"}

  /v1/arrays/{array}/templates:
    parameters: [{$ref: "#/components/parameters/ArrayName"}]
    get:
      operationId: listTemplates
      tags: [templates]
      summary: List templates by name
      parameters:
        - {$ref: "#/components/parameters/SourceQuery"}
        - {name: recipe, in: query, description: Only those of this recipe., schema: {type: string}}
        - {name: state, in: query, description: Only those in this state., schema: {$ref: "#/components/schemas/TemplateState"}}
        - {$ref: "#/components/parameters/Limit"}
        - {$ref: "#/components/parameters/Cursor"}
      responses:
        "200":
          description: A page of templates.
          content: {application/json: {schema: {$ref: "#/components/schemas/TemplatePage"}}}
        default: {$ref: "#/components/responses/Failure"}

  /v1/arrays/{array}/templates/{template}:
    parameters: [{$ref: "#/components/parameters/ArrayName"}, {$ref: "#/components/parameters/TemplateName"}]
    put:
      operationId: putTemplate
      tags: [templates]
      summary: Build a template
      description: |
        Builds a new immutable version from the source's arrivals and makes it the current one.
        Where nothing that the current version rests on has changed, that version is returned.
      security: [{token: [curate]}]
      parameters:
        - {$ref: "#/components/parameters/IfMatch"}
        - {name: If-None-Match, in: header, description: "`*` refuses, with 412, to replace a template that exists.", schema: {type: string, pattern: '^\*$'}}
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: "#/components/schemas/TemplateInput"}}}
      responses:
        "200": {$ref: "#/components/responses/CurrentTemplate"}
        "201": {$ref: "#/components/responses/CurrentTemplate"}
        default: {$ref: "#/components/responses/Failure"}
    get:
      operationId: getTemplate
      tags: [templates]
      summary: Get a template
      responses:
        "200": {$ref: "#/components/responses/CurrentTemplate"}
        default: {$ref: "#/components/responses/Failure"}
    patch:
      operationId: updateTemplate
      tags: [templates]
      summary: Change a template's state, or roll it back to a version
      security: [{token: [curate]}]
      parameters: [{$ref: "#/components/parameters/IfMatch"}]
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: "#/components/schemas/TemplateChange"}}}
      responses:
        "200": {$ref: "#/components/responses/CurrentTemplate"}
        default: {$ref: "#/components/responses/Failure"}
    delete:
      operationId: deleteTemplate
      tags: [templates]
      summary: Delete a template and all its versions
      security: [{token: [curate]}]
      parameters: [{$ref: "#/components/parameters/IfMatch"}]
      responses:
        "204": {description: Deleted.}
        default: {$ref: "#/components/responses/Failure"}

  /v1/arrays/{array}/templates/{template}/rebuild:
    parameters: [{$ref: "#/components/parameters/ArrayName"}, {$ref: "#/components/parameters/TemplateName"}]
    post:
      operationId: rebuildTemplate
      tags: [templates]
      summary: Rebuild a template from its arrivals as they now stand
      description: A template built from listed arrivals drops those that have been relabelled or excluded.
      security: [{token: [curate]}]
      parameters: [{$ref: "#/components/parameters/IfMatch"}]
      responses:
        "200": {$ref: "#/components/responses/CurrentTemplate"}
        default: {$ref: "#/components/responses/Failure"}

  /v1/arrays/{array}/templates/{template}/versions:
    parameters: [{$ref: "#/components/parameters/ArrayName"}, {$ref: "#/components/parameters/TemplateName"}]
    get:
      operationId: listTemplateVersions
      tags: [templates]
      summary: List a template's versions, newest first
      parameters: [{$ref: "#/components/parameters/Limit"}, {$ref: "#/components/parameters/Cursor"}]
      responses:
        "200":
          description: A page of versions.
          content: {application/json: {schema: {$ref: "#/components/schemas/TemplateVersionPage"}}}
        default: {$ref: "#/components/responses/Failure"}

  /v1/arrays/{array}/templates/{template}/versions/{version}:
    parameters:
      - {$ref: "#/components/parameters/ArrayName"}
      - {$ref: "#/components/parameters/TemplateName"}
      - {name: version, in: path, required: true, description: The version's number., schema: {type: integer, minimum: 1, maximum: 2147483647}}
    get:
      operationId: getTemplateVersion
      tags: [templates]
      summary: Get one version of a template
      responses:
        "200":
          description: The version.
          content: {application/json: {schema: {$ref: "#/components/schemas/TemplateVersion"}}}
        default: {$ref: "#/components/responses/Failure"}

  /v1/arrays/{array}/templates/{template}/vectors:
    parameters: [{$ref: "#/components/parameters/ArrayName"}, {$ref: "#/components/parameters/TemplateName"}]
    get:
      operationId: getTemplateVectors
      tags: [templates]
      summary: Get a template's steering vectors and eigenvalues
      parameters: [{$ref: "#/components/parameters/Version"}]
      responses:
        "200":
          description: The vectors.
          content: {application/json: {schema: {$ref: "#/components/schemas/TemplateVectors"}}}
        default: {$ref: "#/components/responses/Failure"}

  /v1/arrays/{array}/templates/{template}/covariances:
    parameters: [{$ref: "#/components/parameters/ArrayName"}, {$ref: "#/components/parameters/TemplateName"}]
    get:
      operationId: getTemplateCovariances
      tags: [templates]
      summary: Get a template's ensemble covariances
      parameters: [{$ref: "#/components/parameters/Version"}]
      responses:
        "200":
          description: The covariances.
          content: {application/json: {schema: {$ref: "#/components/schemas/TemplateCovariances"}}}
        default: {$ref: "#/components/responses/Failure"}

  /v1/arrays/{array}/rebuilds:
    parameters: [{$ref: "#/components/parameters/ArrayName"}]
    post:
      operationId: startRebuild
      tags: [templates]
      summary: Rebuild a recipe's templates, or build them under another recipe
      description: Starts a job whose result is a `RebuildResult`.
      security: [{token: [curate]}]
      requestBody:
        content: {application/json: {schema: {$ref: "#/components/schemas/RebuildInput"}}}
      responses:
        "202": {$ref: "#/components/responses/JobStarted"}
        default: {$ref: "#/components/responses/Failure"}

  /v1/arrays/{array}/attributions:
    parameters: [{$ref: "#/components/parameters/ArrayName"}]
    get:
      operationId: listAttributions
      tags: [curation]
      summary: List the answers that classify saved for review, by onset
      parameters:
        - {name: state, in: query, description: Only those in this state., schema: {$ref: "#/components/schemas/AttributionState"}}
        - {$ref: "#/components/parameters/Limit"}
        - {$ref: "#/components/parameters/Cursor"}
      responses:
        "200":
          description: A page of attributions.
          content: {application/json: {schema: {$ref: "#/components/schemas/AttributionPage"}}}
        default: {$ref: "#/components/responses/Failure"}

  /v1/arrays/{array}/attributions/{id}:
    parameters: [{$ref: "#/components/parameters/ArrayName"}, {$ref: "#/components/parameters/ID"}]
    get:
      operationId: getAttribution
      tags: [curation]
      summary: Get a saved attribution
      responses:
        "200":
          description: The attribution.
          content: {application/json: {schema: {$ref: "#/components/schemas/Attribution"}}}
        default: {$ref: "#/components/responses/Failure"}
    delete:
      operationId: deleteAttribution
      tags: [curation]
      summary: Dismiss a saved attribution
      description: An arrival that was made from it stays.
      security: [{token: [curate]}]
      responses:
        "204": {description: Deleted.}
        default: {$ref: "#/components/responses/Failure"}

  /v1/arrays/{array}/attributions/{id}/waveform:
    parameters: [{$ref: "#/components/parameters/ArrayName"}, {$ref: "#/components/parameters/ID"}]
    get:
      operationId: getAttributionWaveform
      tags: [curation]
      summary: Get a saved attribution's waveform
      parameters: [{$ref: "#/components/parameters/Format"}]
      responses:
        "200": {$ref: "#/components/responses/StoredWaveform"}
        default: {$ref: "#/components/responses/Failure"}

  /v1/arrays/{array}/attributions/{id}/review:
    parameters: [{$ref: "#/components/parameters/ArrayName"}, {$ref: "#/components/parameters/ID"}]
    post:
      operationId: reviewAttribution
      tags: [curation]
      summary: Confirm or correct an attribution, which makes an arrival
      description: Repeating a review changes nothing. A second review that differs is a 409; relabel the arrival instead.
      security: [{token: [curate]}]
      requestBody:
        content: {application/json: {schema: {$ref: "#/components/schemas/Review"}}}
      responses:
        "200":
          description: The attribution, with its `arrival`.
          content: {application/json: {schema: {$ref: "#/components/schemas/Attribution"}}}
        default: {$ref: "#/components/responses/Failure"}

  /v1/arrays/{array}/clusterings:
    parameters: [{$ref: "#/components/parameters/ArrayName"}]
    post:
      operationId: startClustering
      tags: [curation]
      summary: Cluster arrivals
      description: |
        Starts a job whose result is a `Clustering`: subpopulations, outliers and likely mislabels.
      security: [{token: [curate]}]
      requestBody:
        content: {application/json: {schema: {$ref: "#/components/schemas/ClusteringInput"}}}
      responses:
        "202": {$ref: "#/components/responses/JobStarted"}
        default: {$ref: "#/components/responses/Failure"}

  /v1/arrays/{array}/clusterings/{id}/templates:
    parameters: [{$ref: "#/components/parameters/ArrayName"}, {$ref: "#/components/parameters/ID"}]
    post:
      operationId: splitClustering
      tags: [curation]
      summary: Build a template for each subpopulation of a clustering
      description: |
        In each cluster, the arrivals of one source and phase become the template `{source}.{phase}.{n}`,
        with `.{recipe}` added unless that is `default`. Outliers and likely mislabels are left out.
        A cluster of unlabelled arrivals gets a new source. All of it happens, or none.
      security: [{token: [curate]}]
      requestBody:
        content: {application/json: {schema: {$ref: "#/components/schemas/SplitInput"}}}
      responses:
        "200":
          description: What was built, retired and left out.
          content: {application/json: {schema: {$ref: "#/components/schemas/Split"}}}
        default: {$ref: "#/components/responses/Failure"}

  /v1/arrays/{array}/evaluations:
    parameters: [{$ref: "#/components/parameters/ArrayName"}]
    post:
      operationId: startEvaluation
      tags: [curation]
      summary: Cross-validate classifiers on the labelled arrivals
      description: |
        Starts a job whose result is an `Evaluation`. It needs no templates, but follows the
        subpopulations and ranks of the active ones. A held-out event touches nothing that scores it.
      security: [{token: [curate]}]
      requestBody:
        content: {application/json: {schema: {$ref: "#/components/schemas/EvaluationInput"}}}
      responses:
        "202": {$ref: "#/components/responses/JobStarted"}
        default: {$ref: "#/components/responses/Failure"}

  /v1/arrays/{array}/tunings:
    parameters: [{$ref: "#/components/parameters/ArrayName"}]
    post:
      operationId: startTuning
      tags: [curation]
      summary: Find the recipe that attributes best
      description: |
        Starts a job whose result is a `Tuning`. It changes nothing: PUT the recipe that it recommends.
      security: [{token: [curate]}]
      requestBody:
        content: {application/json: {schema: {$ref: "#/components/schemas/TuningInput"}}}
      responses:
        "202": {$ref: "#/components/responses/JobStarted"}
        default: {$ref: "#/components/responses/Failure"}

  /v1/arrays/{array}/templates/{template}/diagnostics:
    parameters: [{$ref: "#/components/parameters/ArrayName"}, {$ref: "#/components/parameters/TemplateName"}]
    get:
      operationId: getTemplateDiagnostics
      tags: [diagnostics]
      summary: Get a template's eigenvalue concentration and its likeness to plane waves
      parameters:
        - {$ref: "#/components/parameters/Version"}
      responses:
        "200":
          description: The diagnostics, by band.
          content: {application/json: {schema: {$ref: "#/components/schemas/Diagnostics"}}}
        default: {$ref: "#/components/responses/Failure"}

  /v1/arrays/{array}/templates/{template}/ambiguity:
    parameters: [{$ref: "#/components/parameters/ArrayName"}, {$ref: "#/components/parameters/TemplateName"}]
    get:
      operationId: getTemplateAmbiguity
      tags: [diagnostics]
      summary: Tell how like other templates a template is
      parameters:
        - {$ref: "#/components/parameters/Version"}
        - name: against
          in: query
          description: Templates of the same recipe, separated by commas. By default, the `top` active ones that are most like it.
          schema: {type: string}
        - {name: top, in: query, description: How many to choose., schema: {type: integer, minimum: 1, maximum: 100, default: 10}}
      responses:
        "200":
          description: The overlaps, by band.
          content: {application/json: {schema: {$ref: "#/components/schemas/Ambiguity"}}}
        default: {$ref: "#/components/responses/Failure"}

  /v1/arrays/{array}/templates/{template}/coherence:
    parameters: [{$ref: "#/components/parameters/ArrayName"}, {$ref: "#/components/parameters/TemplateName"}]
    get:
      operationId: getTemplateCoherence
      tags: [diagnostics]
      summary: Get the coherence between bands over a template's arrivals
      parameters:
        - {$ref: "#/components/parameters/Version"}
        - {name: full, in: query, description: "Also give that of every sensor and band with every other, up to 1024 rows.", schema: {type: boolean, default: false}}
      responses:
        "200":
          description: The coherence.
          content: {application/json: {schema: {$ref: "#/components/schemas/Coherence"}}}
        default: {$ref: "#/components/responses/Failure"}

  /v1/arrays/{array}/templates/{template}/coarray:
    parameters: [{$ref: "#/components/parameters/ArrayName"}, {$ref: "#/components/parameters/TemplateName"}]
    get:
      operationId: getTemplateCoArray
      tags: [diagnostics]
      summary: Get the phase and coherence of each pair of sensors
      parameters:
        - {$ref: "#/components/parameters/Version"}
        - {name: band, in: query, description: "The band's index, from 0; the middle one by default.", schema: {type: integer, minimum: 0}}
      responses:
        "200":
          description: The pairs.
          content: {application/json: {schema: {$ref: "#/components/schemas/CoArray"}}}
        default: {$ref: "#/components/responses/Failure"}

  /v1/arrays/{array}/templates/{template}/window-positions:
    parameters: [{$ref: "#/components/parameters/ArrayName"}, {$ref: "#/components/parameters/TemplateName"}]
    get:
      operationId: getTemplateWindowPositions
      tags: [diagnostics]
      summary: Tell how scores fall as windows move off the onset
      parameters:
        - {$ref: "#/components/parameters/Version"}
        - {name: arrival, in: query, description: "The arrival to score; the template's last by default.", schema: {type: string}}
        - {name: max_shift_s, in: query, description: How far to move either way; one window by default., schema: {type: number, format: double, exclusiveMinimum: 0, maximum: 3600}}
        - {name: steps, in: query, description: Positions either side of the onset., schema: {type: integer, minimum: 1, maximum: 100, default: 10}}
      responses:
        "200":
          description: The scores.
          content: {application/json: {schema: {$ref: "#/components/schemas/WindowPositions"}}}
        default: {$ref: "#/components/responses/Failure"}

  /v1/arrays/{array}/recipes/{recipe}/response:
    parameters: [{$ref: "#/components/parameters/ArrayName"}, {$ref: "#/components/parameters/RecipeName"}]
    get:
      operationId: getBeamPattern
      tags: [diagnostics]
      summary: Get the array's response to plane waves, and its half-power width
      parameters:
        - {name: band, in: query, description: "The band's index, from 0; by default, the mean of all.", schema: {type: integer, minimum: 0}}
        - {$ref: "#/components/parameters/MaxSlowness"}
        - {$ref: "#/components/parameters/SlownessStep"}
      responses:
        "200":
          description: The response.
          content: {application/json: {schema: {$ref: "#/components/schemas/BeamPattern"}}}
        default: {$ref: "#/components/responses/Failure"}

  /v1/arrays/{array}/uploads:
    parameters: [{$ref: "#/components/parameters/ArrayName"}]
    post:
      operationId: createUpload
      tags: [scans]
      summary: Upload continuous data, for scans and imports
      description: The body is streamed into the database, so it may be gigabytes long. Channels that the array lacks are dropped.
      x-stream: true
      security: [{token: [curate]}]
      parameters:
        - {name: name, in: query, description: "A label, such as the file's name.", schema: {type: string, maxLength: 255}}
        - {$ref: "#/components/parameters/ExpiresIn"}
        - {$ref: "#/components/parameters/SkipDamaged"}
      requestBody: {$ref: "#/components/requestBodies/WaveformBody"}
      responses:
        "201":
          description: The upload.
          content: {application/json: {schema: {$ref: "#/components/schemas/Upload"}}}
        default: {$ref: "#/components/responses/Failure"}
    get:
      operationId: listUploads
      tags: [scans]
      summary: List uploads, newest first
      parameters: [{$ref: "#/components/parameters/Limit"}, {$ref: "#/components/parameters/Cursor"}]
      responses:
        "200":
          description: A page of uploads.
          content: {application/json: {schema: {$ref: "#/components/schemas/UploadPage"}}}
        default: {$ref: "#/components/responses/Failure"}

  /v1/arrays/{array}/uploads/{id}:
    parameters: [{$ref: "#/components/parameters/ArrayName"}, {$ref: "#/components/parameters/ID"}]
    get:
      operationId: getUpload
      tags: [scans]
      summary: Get an upload
      responses:
        "200":
          description: The upload.
          content: {application/json: {schema: {$ref: "#/components/schemas/Upload"}}}
        default: {$ref: "#/components/responses/Failure"}
    delete:
      operationId: deleteUpload
      tags: [scans]
      summary: Delete an upload before it expires
      description: One that an unfinished job reads is a 409. Detections outlive their data, but their evidence does not.
      security: [{token: [curate]}]
      responses:
        "204": {description: Deleted.}
        default: {$ref: "#/components/responses/Failure"}

  /v1/arrays/{array}/scans:
    parameters: [{$ref: "#/components/parameters/ArrayName"}]
    post:
      operationId: startScan
      tags: [scans]
      summary: Find every arrival from known sources in continuous data
      description: |
        Starts a job whose result is a `ScanResult`. The data are the body, the `uploads`, or both.
        It uses the templates' versions of this moment, whatever happens to them while it runs.
      x-stream: true
      security: [{token: [curate]}]
      parameters:
        - {$ref: "#/components/parameters/Uploads"}
        - {$ref: "#/components/parameters/RecipeQuery"}
        - {name: templates, in: query, description: "Active templates, separated by commas. By default all, or none if `plane_waves` is given.", schema: {type: string}}
        - name: plane_waves
          in: query
          description: Plane waves to stand in for templates, as `backazimuth_deg:slowness_s_km`, separated by commas.
          schema: {type: string}
          example: "118:0.125,305:0.06"
        - {name: hop_s, in: query, description: How far the window slides at a time. The default follows from its length., schema: {type: number, format: double, exclusiveMinimum: 0, maximum: 3600}}
        - {name: threshold, in: query, description: The statistic's least value for a trigger. The default follows its robust background., schema: {type: number, format: double, exclusiveMinimum: 0}}
        - {$ref: "#/components/parameters/From"}
        - {$ref: "#/components/parameters/To"}
        - {$ref: "#/components/parameters/ExpiresIn"}
        - {$ref: "#/components/parameters/SkipDamaged"}
      requestBody:
        description: A waveform in any format that classify takes. It is kept as an upload.
        content:
          "*/*": {schema: {type: string, format: binary}}
      responses:
        "202": {$ref: "#/components/responses/JobStarted"}
        default: {$ref: "#/components/responses/Failure"}

  /v1/arrays/{array}/scans/{id}/evidence:
    parameters: [{$ref: "#/components/parameters/ArrayName"}, {$ref: "#/components/parameters/ID"}]
    get:
      operationId: getScanEvidence
      tags: [scans]
      summary: Get a scan's pseudospectrograms, detection trace and beam
      description: They are computed afresh from the scan's uploads, and decimated so that peaks survive.
      parameters:
        - {name: template, in: query, description: One of the scan's templates or plane waves; the first by default., schema: {type: string}}
        - {$ref: "#/components/parameters/From"}
        - {$ref: "#/components/parameters/To"}
        - {name: columns, in: query, description: The most points in time., schema: {type: integer, minimum: 1, maximum: 4000, default: 1000}}
      responses:
        "200":
          description: The evidence.
          content: {application/json: {schema: {$ref: "#/components/schemas/ScanEvidence"}}}
        default: {$ref: "#/components/responses/Failure"}

  /v1/arrays/{array}/detections:
    parameters: [{$ref: "#/components/parameters/ArrayName"}]
    get:
      operationId: listDetections
      tags: [scans]
      summary: List detections by onset
      parameters:
        - {$ref: "#/components/parameters/ScanQuery"}
        - {$ref: "#/components/parameters/SourceQuery"}
        - {$ref: "#/components/parameters/TemplateQuery"}
        - {$ref: "#/components/parameters/VerdictQuery"}
        - {$ref: "#/components/parameters/Screened"}
        - {$ref: "#/components/parameters/MinStatistic"}
        - {$ref: "#/components/parameters/From"}
        - {$ref: "#/components/parameters/To"}
        - {$ref: "#/components/parameters/Limit"}
        - {$ref: "#/components/parameters/Cursor"}
      responses:
        "200":
          description: A page of detections.
          content: {application/json: {schema: {$ref: "#/components/schemas/DetectionPage"}}}
        default: {$ref: "#/components/responses/Failure"}

  /v1/arrays/{array}/detections/export:
    parameters: [{$ref: "#/components/parameters/ArrayName"}]
    get:
      operationId: exportDetections
      tags: [scans]
      summary: Download detections as CSV or QuakeML 1.2
      x-stream: true
      parameters:
        - {name: format, in: query, description: The format to send., schema: {type: string, enum: [csv, quakeml], default: csv}}
        - {$ref: "#/components/parameters/ScanQuery"}
        - {$ref: "#/components/parameters/SourceQuery"}
        - {$ref: "#/components/parameters/TemplateQuery"}
        - {$ref: "#/components/parameters/VerdictQuery"}
        - {$ref: "#/components/parameters/Screened"}
        - {$ref: "#/components/parameters/MinStatistic"}
        - {$ref: "#/components/parameters/From"}
        - {$ref: "#/components/parameters/To"}
      responses:
        "200":
          description: Every detection that passes the filters, by onset.
          content:
            text/csv: {schema: {type: string, format: binary}}
            application/xml: {schema: {type: string, format: binary}}
        default: {$ref: "#/components/responses/Failure"}

  /v1/arrays/{array}/detections/stream:
    parameters: [{$ref: "#/components/parameters/ArrayName"}]
    get:
      operationId: streamDetections
      tags: [scans]
      summary: Follow detections as server-sent events
      description: |
        Sends each `Detection` as the data of an event `detection`, in the order in which they were stored,
        from the first or from after `Last-Event-ID`. With `scan`, an event `end` follows that scan's last.
      x-stream: true
      parameters:
        - {$ref: "#/components/parameters/ScanQuery"}
        - {$ref: "#/components/parameters/SourceQuery"}
        - {$ref: "#/components/parameters/TemplateQuery"}
        - {$ref: "#/components/parameters/VerdictQuery"}
        - {$ref: "#/components/parameters/Screened"}
        - {$ref: "#/components/parameters/MinStatistic"}
        - {$ref: "#/components/parameters/From"}
        - {$ref: "#/components/parameters/To"}
        - {name: Last-Event-ID, in: header, description: The id of the last event that was received., schema: {type: string}}
      responses:
        "200":
          description: The stream.
          content:
            text/event-stream: {schema: {type: string}}
        default: {$ref: "#/components/responses/Failure"}

  /v1/arrays/{array}/detections/{id}:
    parameters: [{$ref: "#/components/parameters/ArrayName"}, {$ref: "#/components/parameters/ID"}]
    get:
      operationId: getDetection
      tags: [scans]
      summary: Get a detection
      responses:
        "200":
          description: The detection.
          content: {application/json: {schema: {$ref: "#/components/schemas/Detection"}}}
        default: {$ref: "#/components/responses/Failure"}

  /v1/arrays/{array}/detections/{id}/promote:
    parameters: [{$ref: "#/components/parameters/ArrayName"}, {$ref: "#/components/parameters/ID"}]
    post:
      operationId: promoteDetection
      tags: [scans]
      summary: Make an arrival of a detection
      description: Its waveform is cut from the scan's uploads at `window_onset`. Repeating it changes nothing.
      security: [{token: [curate]}]
      requestBody:
        content: {application/json: {schema: {$ref: "#/components/schemas/Review"}}}
      responses:
        "200":
          description: The arrival.
          content: {application/json: {schema: {$ref: "#/components/schemas/Arrival"}}}
        default: {$ref: "#/components/responses/Failure"}

  /v1/associations:
    post:
      operationId: associate
      tags: [scans]
      summary: Group attributed detections on several arrays or phases into events
      description: Nothing is stored.
      parameters:
        - {name: format, in: query, description: The format to send., schema: {type: string, enum: [json, quakeml], default: json}}
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: "#/components/schemas/AssociationInput"}}}
      responses:
        "200":
          description: The events, by time.
          content:
            application/json: {schema: {$ref: "#/components/schemas/Association"}}
            application/xml: {schema: {type: string, format: binary}}
        default: {$ref: "#/components/responses/Failure"}

  /v1/arrays/{array}/imports:
    parameters: [{$ref: "#/components/parameters/ArrayName"}]
    post:
      operationId: startImport
      tags: [arrivals]
      summary: Make sources and arrivals from a table of picks and waveform files
      description: |
        Starts a job whose result is an `ImportResult`. It reports each row that it rejects, and is safe to repeat.
        A label such as `Kirovsk Mine` becomes the source `kirovsk-mine`, and a row without one makes an unlabelled
        arrival. Waveform files in the body are kept as an upload.
      x-stream: true
      security: [{token: [curate]}]
      parameters:
        - {$ref: "#/components/parameters/Uploads"}
        - {$ref: "#/components/parameters/SkipDamaged"}
        - {name: phase, in: query, description: The phase of rows that give none; P by default., schema: {$ref: "#/components/schemas/Phase"}}
        - {name: recipe, in: query, description: Require each window to be usable under this recipe., schema: {type: string}}
      requestBody:
        required: true
        description: The table alone, with `uploads`; or multipart of the table and the waveform files, in any order.
        content:
          "*/*": {schema: {type: string, format: binary}}
      responses:
        "202": {$ref: "#/components/responses/JobStarted"}
        default: {$ref: "#/components/responses/Failure"}

  /v1/arrays/{array}/archive:
    parameters: [{$ref: "#/components/parameters/ArrayName"}]
    get:
      operationId: exportArchive
      tags: [arrays]
      summary: Download an array's whole registry
      description: Its sensors, recipes, sources, arrivals, template versions, saved attributions and history, as of one moment. A database handles three archives at a time; another is a 429.
      x-stream: true
      responses:
        "200":
          description: The archive, a gzipped tar file.
          content:
            application/gzip: {schema: {type: string, format: binary}}
        default: {$ref: "#/components/responses/Failure"}
    put:
      operationId: importArchive
      tags: [arrays]
      summary: Create an array from an archive
      description: All of it is stored, or none. An array of this name is a 409. Sources that exist are kept as they are.
      x-stream: true
      security: [{token: [admin]}]
      requestBody:
        required: true
        content:
          "*/*": {schema: {type: string, format: binary}}
      responses:
        "201":
          description: What was stored.
          content: {application/json: {schema: {$ref: "#/components/schemas/ArchiveSummary"}}}
        default: {$ref: "#/components/responses/Failure"}

  /v1/identity:
    get:
      operationId: getIdentity
      tags: [access]
      summary: Tell who the caller is taken to be
      responses:
        "200":
          description: The token's name and role, or those of an open service.
          content: {application/json: {schema: {$ref: "#/components/schemas/Identity"}}}
        default: {$ref: "#/components/responses/Failure"}

  /v1/history:
    get:
      operationId: listHistory
      tags: [curation]
      summary: List who changed what, newest first
      parameters:
        - {$ref: "#/components/parameters/ArrayQuery"}
        - {name: kind, in: query, description: Only changes to this kind of thing., schema: {type: string}, example: template}
        - {name: name, in: query, description: Only changes to the thing of this name or id., schema: {type: string}}
        - {$ref: "#/components/parameters/Limit"}
        - {$ref: "#/components/parameters/Cursor"}
      responses:
        "200":
          description: A page of changes.
          content: {application/json: {schema: {$ref: "#/components/schemas/ChangePage"}}}
        default: {$ref: "#/components/responses/Failure"}

  /v1/jobs:
    get:
      operationId: listJobs
      tags: [jobs]
      summary: List jobs, newest first
      parameters:
        - {$ref: "#/components/parameters/ArrayQuery"}
        - {name: kind, in: query, description: Only jobs of this kind., schema: {type: string}, example: evaluation}
        - {name: state, in: query, description: Only jobs in this state., schema: {$ref: "#/components/schemas/JobState"}}
        - {$ref: "#/components/parameters/Limit"}
        - {$ref: "#/components/parameters/Cursor"}
      responses:
        "200":
          description: A page of jobs, without their results.
          content: {application/json: {schema: {$ref: "#/components/schemas/JobPage"}}}
        default: {$ref: "#/components/responses/Failure"}

  /v1/jobs/{id}:
    parameters: [{$ref: "#/components/parameters/ID"}]
    get:
      operationId: getJob
      tags: [jobs]
      summary: Get a job, with its result once it has succeeded
      responses:
        "200":
          description: The job.
          content: {application/json: {schema: {$ref: "#/components/schemas/Job"}}}
        default: {$ref: "#/components/responses/Failure"}
    delete:
      operationId: deleteJob
      tags: [jobs]
      summary: Delete a finished job and what it found
      security: [{token: [curate]}]
      responses:
        "204": {description: Deleted.}
        default: {$ref: "#/components/responses/Failure"}

  /v1/jobs/{id}/cancel:
    parameters: [{$ref: "#/components/parameters/ID"}]
    post:
      operationId: cancelJob
      tags: [jobs]
      summary: Cancel a job
      security: [{token: [curate]}]
      responses:
        "200":
          description: The job.
          content: {application/json: {schema: {$ref: "#/components/schemas/Job"}}}
        default: {$ref: "#/components/responses/Failure"}

components:
  securitySchemes:
    token:
      type: http
      scheme: bearer
      description: |
        A token from `matchfield token create`. Each operation names the least role that may call it:
        `classify`, then `curate`, then `admin`. A service on loopback that has no tokens asks for none.

  parameters:
    ArrayName: {name: array, in: path, required: true, description: The array's name., schema: {$ref: "#/components/schemas/Name"}}
    RecipeName: {name: recipe, in: path, required: true, description: The recipe's name., schema: {$ref: "#/components/schemas/Name"}}
    SourceName: {name: source, in: path, required: true, description: The source's name., schema: {$ref: "#/components/schemas/Name"}}
    TemplateName: {name: template, in: path, required: true, description: The template's name., schema: {$ref: "#/components/schemas/Name"}}
    ID: {name: id, in: path, required: true, description: The id that the service gave., schema: {type: string}}
    ArrayQuery: {name: array, in: query, description: Only those of this array., schema: {type: string}}
    SourceQuery: {name: source, in: query, description: Only those of this source., schema: {type: string}}
    RecipeQuery: {name: recipe, in: query, description: The recipe to use., schema: {type: string, default: default}}
    Onset: {name: onset, in: query, required: true, description: The signal's onset., schema: {type: string}, example: "2020-01-01T01:15:00.574Z"}
    From: {name: from, in: query, description: Only from this time on., schema: {type: string}}
    To: {name: to, in: query, description: Only before this time., schema: {type: string}}
    Top: {name: top, in: query, description: How many sources to list., schema: {type: integer, minimum: 1, maximum: 10000, default: 10}}
    Version: {name: version, in: query, description: The version; the current one by default., schema: {type: integer, minimum: 1, maximum: 2147483647}}
    MaxSlowness:
      name: max_slowness_s_km
      in: query
      description: How far the grid reaches east, west, north and south. The default follows from the array's size and the band.
      schema: {type: number, format: double, exclusiveMinimum: 0, maximum: 1000}
    SlownessStep:
      name: step_s_km
      in: query
      description: The grid's spacing. A grid has at most 1001 points a side.
      schema: {type: number, format: double, exclusiveMinimum: 0}
    Uploads: {name: uploads, in: query, description: "Ids of the array's uploads, separated by commas.", schema: {type: string}}
    ExpiresIn: {name: expires_in_s, in: query, description: How long to keep the body's data; a week by default., schema: {type: number, format: double, minimum: 1, maximum: 315360000}}
    SkipDamaged: {name: skip_damaged, in: query, description: "Leave a gap and a warning for a miniSEED record that is cut off or fails its check, instead of refusing the body.", schema: {type: boolean, default: false}}
    ScanQuery: {name: scan, in: query, description: Only those of the scan with this job id., schema: {type: string}}
    TemplateQuery: {name: template, in: query, description: Only those of this template., schema: {type: string}}
    VerdictQuery: {name: verdict, in: query, description: Only those with this verdict., schema: {$ref: "#/components/schemas/Verdict"}}
    Screened: {name: screened, in: query, description: "The triggers that were screened out, instead of the detections.", schema: {type: boolean, default: false}}
    MinStatistic: {name: min_statistic, in: query, description: Only those whose statistic reaches this., schema: {type: number, format: double}}
    Format: {name: format, in: query, description: The format to send., schema: {$ref: "#/components/schemas/WaveformFormat"}}
    Limit: {name: limit, in: query, description: The most items to return., schema: {type: integer, minimum: 1, maximum: 1000, default: 100}}
    Cursor: {name: cursor, in: query, description: The `next_cursor` of the page before., schema: {type: string}}
    IfMatch: {name: If-Match, in: header, description: "An `ETag` that was read. If the thing has changed since, the answer is 412.", schema: {type: string}}

  headers:
    ETag: {required: true, description: "The revision, for `If-Match`.", schema: {type: string}}

  requestBodies:
    WaveformBody:
      required: true
      description: miniSEED 2 or 3, SAC, JSON, or multipart of several files. It may be much longer than the window.
      content:
        application/json: {schema: {$ref: "#/components/schemas/Waveform"}}
        "*/*": {schema: {type: string, format: binary}}

  responses:
    Failure:
      description: What went wrong, and what to do about it.
      content: {application/problem+json: {schema: {$ref: "#/components/schemas/Problem"}}}
    StoredWaveform:
      description: The waveform, sample for sample as it was sent.
      content:
        application/json: {schema: {$ref: "#/components/schemas/Waveform"}}
        application/vnd.fdsn.mseed: {schema: {type: string, format: binary}}
    CurrentTemplate:
      description: The template at its current version.
      headers: {ETag: {$ref: "#/components/headers/ETag"}}
      content: {application/json: {schema: {$ref: "#/components/schemas/Template"}}}
    JobStarted:
      description: The job. Poll it at `Location`.
      headers: {Location: {required: true, description: The job's path., schema: {type: string}}}
      content: {application/json: {schema: {$ref: "#/components/schemas/Job"}}}

  schemas:
    Name: {type: string, pattern: "^[a-z0-9][a-z0-9._-]*$", maxLength: 100, examples: [arces]}
    Phase: {type: string, pattern: "^[A-Za-z][A-Za-z0-9._'*+-]*$", maxLength: 32, examples: [Pn]}
    Weight: {type: number, format: double, exclusiveMinimum: 0, maximum: 1000000}
    WaveformFormat: {type: string, enum: [json, mseed], default: json}

    Problem:
      type: object
      required: [type, title, status, code, detail]
      properties:
        type: {type: string}
        title: {type: string}
        status: {type: integer}
        code: {type: string, description: "Stable, for programs."}
        detail: {type: string, description: The cause and the remedy.}
      examples:
        - {type: "about:blank", title: Not Found, status: 404, code: array_not_found, detail: 'there is no array "arces"; create it first'}

    Warning:
      type: object
      description: Something that did not stop the request, but bears on its answer.
      required: [code, detail]
      properties:
        code: {type: string, description: "Stable, for programs."}
        sensor: {type: string, description: The sensor concerned., x-go-type-skip-optional-pointer: true}
        detail: {type: string}

    Waveform:
      type: object
      required: [traces]
      properties:
        traces: {type: array, items: {$ref: "#/components/schemas/Trace"}}
        warnings: {type: array, items: {$ref: "#/components/schemas/Warning"}, description: What was wrong with a decoded file.}
    Trace:
      type: object
      required: [id, start, sample_rate_hz, samples]
      properties:
        id: {type: string, description: Network.station.location.channel.}
        start: {type: string, format: date-time}
        sample_rate_hz: {type: number, format: double}
        samples: {type: array, items: {type: [number, "null"], format: double}, description: A missing sample is null.}
      examples:
        - {id: NO.ARA0..SHZ, start: "2007-06-30T06:30:31.425Z", sample_rate_hz: 40, samples: [12, -3, 41]}

    Classification:
      type: object
      required: [verdict, source, onset, recipe, candidates, sensors, warnings]
      properties:
        verdict: {$ref: "#/components/schemas/Verdict"}
        source: {type: [string, "null"], description: Null unless the verdict is `attributed`.}
        onset: {type: string, format: date-time, description: The onset of the window that was scored.}
        recipe: {type: string}
        candidates: {type: array, items: {$ref: "#/components/schemas/Candidate"}, description: "Best first, one a source. The order is by score, unless the warning `partial_template` says why not."}
        evidence: {$ref: "#/components/schemas/Evidence"}
        sensors: {type: array, items: {type: string}, description: The sensors that took part.}
        frequencies_hz: {type: array, items: {type: number, format: double}, description: "The bands, where `bands` is set."}
        attribution: {type: string, description: "The id of the saved attribution, where `save` is set."}
        warnings: {type: array, items: {$ref: "#/components/schemas/Warning"}}
      examples:
        - verdict: attributed
          source: kirovsk
          onset: "2007-06-30T06:30:31.425Z"
          recipe: default
          candidates:
            - {source: kirovsk, template: kirovsk, version: 3, phase: Pn, score: 0.71}
            - {source: rasvumchorr, template: rasvumchorr, version: 1, phase: Pn, score: 0.38}
          sensors: [NO.ARA0..SHZ, NO.ARC1..SHZ, NO.ARD1..SHZ]
          warnings: []
    Verdict:
      type: string
      enum: [attributed, ambiguous, unknown]
      description: "`attributed`: one source fits. `ambiguous`: two fit about equally. `unknown`: none fits."
    Candidate:
      type: object
      required: [source, template, version, phase, score]
      properties:
        source: {type: string}
        template: {type: string}
        version: {type: integer}
        phase: {type: string}
        score: {type: number, format: double, description: "In [0, 1], except under the statistic `likelihood`."}
        band_scores: {type: array, items: {type: [number, "null"], format: double}, description: Null in a band that took no part.}
    Evidence:
      type: object
      description: Why the verdict is what it is. It concerns the first candidate, and is absent without one.
      required: [reason, p_value, score, min_score, offset_s_km, max_offset_s_km, margin, min_margin, own_events, pooled_events]
      properties:
        reason: {type: string}
        p_value: {type: number, format: double, description: How often the source's own events fit this badly or worse.}
        score: {type: number, format: double}
        min_score: {type: number, format: double, description: The least score that would pass.}
        offset_s_km: {type: number, format: double, description: "The offset of the relative FK's peak."}
        max_offset_s_km: {type: number, format: double, description: The greatest offset that would pass.}
        margin: {type: [number, "null"], format: double, description: The lead over the next source; null without one.}
        min_margin: {type: number, format: double, description: The least lead that is not ambiguous.}
        own_events: {type: integer, description: How many of the template's own leave-one-out values the limits rest on.}
        pooled_events: {type: integer, description: How many of the whole recipe's they rest on.}

    FkResult:
      type: object
      required: [onset, recipe, plane_wave, templates, best, max_slowness_s_km, step_s_km, sensors, warnings]
      properties:
        onset: {type: string, format: date-time}
        recipe: {type: string}
        plane_wave: {$ref: "#/components/schemas/FkPeak"}
        templates: {type: array, items: {$ref: "#/components/schemas/FkPeak"}, description: "Ordered as classify's candidates are, each at its label slowness."}
        best: {$ref: "#/components/schemas/FkPeak"}
        relative: {$ref: "#/components/schemas/RelativeFk"}
        max_slowness_s_km: {type: number, format: double}
        step_s_km: {type: number, format: double}
        grid: {$ref: "#/components/schemas/SlownessMap"}
        sensors: {type: array, items: {type: string}, description: The sensors that took part.}
        warnings: {type: array, items: {$ref: "#/components/schemas/Warning"}}
    FkPeak:
      type: object
      description: A plane wave or a template, and the share of the window's power that it captures.
      required: [kind, backazimuth_deg, slowness_s_km, velocity_km_s, east_s_km, north_s_km, power]
      properties:
        kind: {type: string, enum: [plane_wave, template]}
        source: {type: string, x-go-type-skip-optional-pointer: true}
        template: {type: string, x-go-type-skip-optional-pointer: true}
        version: {type: integer, x-go-type-skip-optional-pointer: true}
        backazimuth_deg: {type: [number, "null"], format: double}
        slowness_s_km: {type: number, format: double}
        velocity_km_s: {type: [number, "null"], format: double}
        east_s_km: {type: number, format: double}
        north_s_km: {type: number, format: double}
        power: {type: number, format: double, description: "In [0, 1]."}
      examples:
        - {kind: plane_wave, backazimuth_deg: 307.1, slowness_s_km: 0.0621, velocity_km_s: 16.1, east_s_km: -0.0495, north_s_km: 0.0375, power: 0.872}
    RelativeFk:
      type: object
      description: The template of `relative_to`, and how far from it the peak lies. Its own source's arrivals peak near zero.
      required: [source, template, version, offset_s_km]
      properties:
        source: {type: string}
        template: {type: string}
        version: {type: integer}
        offset_s_km: {type: number, format: double}
    SlownessMap:
      type: object
      required: [axis_s_km, power]
      properties:
        axis_s_km: {type: array, items: {type: number, format: double}, description: "The slownesses of both axes, ascending."}
        power: {type: array, items: {type: array, items: {type: number, format: float}}, description: "Indexed [north][east]."}

    ArrayInput:
      type: object
      additionalProperties: false
      required: [sensors]
      properties:
        description: {type: string, maxLength: 4000, x-go-type-skip-optional-pointer: true}
        latitude: {type: number, format: double, minimum: -90, maximum: 90, description: "Where the array is, if its sensors are given by offsets."}
        longitude: {type: number, format: double, minimum: -180, maximum: 360}
        sensors: {type: array, items: {$ref: "#/components/schemas/SensorInput"}, description: From 2 to 256 sensors.}
        name: {description: "Ignored, so that an array that was read can be sent back.", type: string}
        aperture_km: {description: Ignored likewise., type: number, format: double}
        created_at: {description: Ignored likewise., type: string}
      examples:
        - sensors:
            - {id: XX.A0..SHZ, east_km: 0, north_km: 0}
            - {id: XX.A1..SHZ, east_km: 0.7, north_km: 0}
            - {id: XX.A2..SHZ, east_km: 0, north_km: 0.7}
    SensorInput:
      type: object
      description: Give every sensor a latitude and longitude, or every sensor offsets.
      additionalProperties: false
      required: [id]
      properties:
        id: {type: string, minLength: 1, maxLength: 100}
        latitude: {type: number, format: double, minimum: -90, maximum: 90}
        longitude: {type: number, format: double, minimum: -180, maximum: 360}
        east_km: {type: number, format: double, minimum: -20000, maximum: 20000}
        north_km: {type: number, format: double, minimum: -20000, maximum: 20000}
        elevation_m: {type: number, format: double, x-go-type-skip-optional-pointer: true}
        gain: {type: number, format: double, description: Samples are divided by it. Negative for a reversed sensor; 1 by default.}
    Array:
      type: object
      required: [name, description, latitude, longitude, aperture_km, sensors, created_at]
      properties:
        name: {type: string}
        description: {type: string}
        latitude: {type: [number, "null"], format: double, description: Of the centroid.}
        longitude: {type: [number, "null"], format: double}
        aperture_km: {type: number, format: double, description: The greatest distance between two sensors.}
        sensors: {type: array, items: {$ref: "#/components/schemas/Sensor"}}
        created_at: {type: string, format: date-time}
        warnings: {type: array, items: {$ref: "#/components/schemas/Warning"}, description: In the answer to a PUT.}
    Sensor:
      type: object
      required: [id, east_km, north_km, elevation_m, gain]
      properties:
        id: {type: string}
        latitude: {type: number, format: double}
        longitude: {type: number, format: double}
        east_km: {type: number, format: double, description: "From the centroid, or as given."}
        north_km: {type: number, format: double}
        elevation_m: {type: number, format: double}
        gain: {type: number, format: double}
    ArrayPage:
      type: object
      required: [items, next_cursor]
      properties:
        items: {type: array, items: {$ref: "#/components/schemas/Array"}}
        next_cursor: {type: [string, "null"], description: Null on the last page.}

    Estimator: {type: string, enum: [multitaper, filterbank]}
    Statistic: {type: string, enum: [band_mean, energy, likelihood]}
    RecipeInput:
      type: object
      additionalProperties: false
      properties:
        estimator: {$ref: "#/components/schemas/Estimator"}
        window_s: {type: number, format: double, description: The window's length; 3 by default.}
        lead_s: {type: number, format: double, description: How long before the onset the window starts; 0 by default.}
        min_hz: {type: number, format: double, description: The first band; 2 by default.}
        max_hz: {type: number, format: double, description: No band lies above it; 8 by default.}
        step_hz: {type: number, format: double, description: "The bands' spacing; by default, that of 19 bands."}
        time_bandwidth: {type: number, format: double, description: Of the tapers; 2 by default.}
        tapers: {type: integer, description: 3 by default.}
        statistic: {$ref: "#/components/schemas/Statistic"}
        band_weights: {type: [array, "null"], items: {type: number, format: double}, description: One a band; equal by default.}
        min_snr: {type: [number, "null"], format: double, description: An arrival counts only in bands where its amplitude exceeds this multiple of the noise before it. Off by default.}
        sensors: {type: [array, "null"], items: {type: string}, maxItems: 256, description: Ids or patterns; all by default.}
        delays_s: {type: [object, "null"], additionalProperties: {type: number, format: double}, maxProperties: 256, description: How much later the window starts at each sensor id or pattern.}
        miss_rate: {type: number, format: double, description: The share of a known source's events that the verdict may call unknown; 0.05 by default. Raising it refuses more strangers.}
        name: {type: string, description: "Ignored, so that a recipe that was read can be sent back."}
        frequencies_hz: {type: array, items: {type: number, format: double}, description: Ignored likewise.}
      examples:
        - {estimator: filterbank, window_s: 4, min_hz: 2.5, max_hz: 12.5, step_hz: 0.3125, min_snr: 2, statistic: energy}
    Recipe:
      type: object
      description: The fields of `RecipeInput`, with defaults filled in.
      required: [name, estimator, window_s, lead_s, min_hz, max_hz, step_hz, time_bandwidth, tapers, statistic, miss_rate, frequencies_hz]
      properties:
        name: {type: string}
        estimator: {$ref: "#/components/schemas/Estimator"}
        window_s: {type: number, format: double}
        lead_s: {type: number, format: double}
        min_hz: {type: number, format: double}
        max_hz: {type: number, format: double}
        step_hz: {type: number, format: double}
        time_bandwidth: {type: number, format: double}
        tapers: {type: integer}
        statistic: {$ref: "#/components/schemas/Statistic"}
        band_weights: {type: array, items: {type: number, format: double}}
        min_snr: {type: number, format: double, x-go-type-skip-optional-pointer: true}
        sensors: {type: array, items: {type: string}}
        delays_s: {type: object, additionalProperties: {type: number, format: double}}
        miss_rate: {type: number, format: double}
        frequencies_hz: {type: array, items: {type: number, format: double}, description: The bands' centres.}
    RecipePage:
      type: object
      required: [items, next_cursor]
      properties:
        items: {type: array, items: {$ref: "#/components/schemas/Recipe"}}
        next_cursor: {type: [string, "null"], description: Null on the last page.}

    SourceInput:
      type: object
      additionalProperties: false
      properties:
        description: {type: string, maxLength: 4000, x-go-type-skip-optional-pointer: true}
        latitude: {type: [number, "null"], format: double, minimum: -90, maximum: 90}
        longitude: {type: [number, "null"], format: double, minimum: -180, maximum: 360}
        depth_km: {type: [number, "null"], format: double, minimum: -100, maximum: 6371}
        velocities_km_s:
          type: object
          description: Apparent velocity by phase, for theoretical slownesses. Regional phases have nominal ones.
          maxProperties: 100
          additionalProperties: {type: number, format: double, minimum: 0.001}
        name: {description: "Ignored, so that a source that was read can be sent back.", type: string}
        created_at: {description: Ignored likewise., type: string}
      examples:
        - {description: Underground apatite mine, latitude: 67.67, longitude: 33.73, velocities_km_s: {Pn: 8}}
    Source:
      type: object
      required: [name, description, latitude, longitude, depth_km, created_at]
      properties:
        name: {type: string}
        description: {type: string}
        latitude: {type: [number, "null"], format: double}
        longitude: {type: [number, "null"], format: double}
        depth_km: {type: [number, "null"], format: double}
        velocities_km_s: {type: object, additionalProperties: {type: number, format: double}}
        created_at: {type: string, format: date-time}
    SourcePage:
      type: object
      required: [items, next_cursor]
      properties:
        items: {type: array, items: {$ref: "#/components/schemas/Source"}}
        next_cursor: {type: [string, "null"], description: Null on the last page.}

    Arrival:
      type: object
      required: [id, source, phase, onset, weight, excluded, note, sensors, start, end, etag, created_at]
      properties:
        id: {type: string}
        source: {type: [string, "null"], description: Null while it is unlabelled.}
        phase: {type: string}
        onset: {type: string, format: date-time}
        weight: {type: number, format: double}
        excluded: {type: boolean, description: An excluded arrival takes no part in new templates or in evaluations.}
        note: {type: string}
        sensors: {type: array, items: {type: string}, description: The sensors whose traces are kept.}
        start: {type: string, format: date-time, description: Of the waveform kept.}
        end: {type: string, format: date-time}
        etag: {type: string, description: For `If-Match`.}
        created_at: {type: string, format: date-time}
        warnings: {type: array, items: {$ref: "#/components/schemas/Warning"}, description: In the answer to an upload.}
    ArrivalChange:
      type: object
      description: Fields left out stay as they are.
      additionalProperties: false
      properties:
        source: {type: string, description: An existing source; the empty string removes the label.}
        phase: {$ref: "#/components/schemas/Phase"}
        weight: {$ref: "#/components/schemas/Weight"}
        excluded: {type: boolean}
        note: {type: string, maxLength: 4000}
      examples:
        - {source: koashva, note: relabelled after clustering}
    ArrivalPage:
      type: object
      required: [items, next_cursor]
      properties:
        items: {type: array, items: {$ref: "#/components/schemas/Arrival"}}
        next_cursor: {type: [string, "null"], description: Null on the last page.}

    TemplateState:
      type: string
      enum: [draft, active, retired]
      description: Only active templates are scored.
    TemplateInput:
      type: object
      additionalProperties: false
      required: [source]
      properties:
        source: {$ref: "#/components/schemas/Name"}
        recipe: {$ref: "#/components/schemas/Name"}
        phase: {$ref: "#/components/schemas/Phase"}
        arrivals:
          type: array
          items: {type: string}
          minItems: 1
          maxItems: 10000
          description: By default, all the source's arrivals that are not excluded. Where those are of several phases, give `phase`; a template that exists keeps its own.
        rank: {type: integer, minimum: 1, maximum: 16, description: How many eigenvectors to keep; 1 by default.}
        state: {$ref: "#/components/schemas/TemplateState"}
        backazimuth_deg: {type: number, format: double, minimum: 0, maximum: 360, description: "With `slowness_s_km` or `velocity_km_s`, gives the label slowness outright."}
        slowness_s_km: {type: number, format: double, minimum: 0, maximum: 1000}
        velocity_km_s: {type: number, format: double, minimum: 0.001, description: "Alone, it goes with the backazimuth of the source's coordinates."}
      examples:
        - {source: kirovsk, phase: Pn}
    TemplateChange:
      type: object
      description: Fields left out stay as they are.
      additionalProperties: false
      properties:
        state: {$ref: "#/components/schemas/TemplateState"}
        version: {type: integer, minimum: 1, maximum: 2147483647, description: Make this earlier or later version the current one.}
      examples:
        - {version: 2}
    Template:
      type: object
      required: [name, state, version, source, phase, recipe, rank, arrivals, sensors, label, outdated, outdated_reasons, etag, created_at, created_by]
      properties:
        name: {type: string}
        state: {$ref: "#/components/schemas/TemplateState"}
        version: {type: integer, description: "The current version, which the fields below describe."}
        source: {type: string}
        phase: {type: string}
        recipe: {type: string}
        rank: {type: integer}
        arrivals: {type: array, items: {type: string}, description: The arrivals in its ensemble.}
        sensors: {type: array, items: {type: string}}
        label: {$ref: "#/components/schemas/LabelSlowness"}
        outdated: {type: boolean, description: Whether a rebuild would change it.}
        outdated_reasons: {type: array, items: {type: string}}
        etag: {type: string, description: For `If-Match`.}
        created_at: {type: string, format: date-time}
        created_by: {type: string}
        warnings: {type: array, items: {$ref: "#/components/schemas/Warning"}, description: In the answer to a build.}
    TemplateVersion:
      type: object
      required: [version, source, phase, recipe, rank, members, sensors, label, created_at, created_by]
      properties:
        version: {type: integer}
        source: {type: string}
        phase: {type: string}
        recipe: {type: string}
        rank: {type: integer}
        members: {type: array, items: {$ref: "#/components/schemas/Member"}}
        sensors: {type: array, items: {type: string}}
        label: {$ref: "#/components/schemas/LabelSlowness"}
        created_at: {type: string, format: date-time}
        created_by: {type: string}
    Member:
      type: object
      description: An arrival that a version was built from.
      required: [arrival, weight]
      properties:
        arrival: {type: string}
        weight: {type: number, format: double}
        left_out: {type: string, description: Why it is not in the ensemble., x-go-type-skip-optional-pointer: true}
    LabelSlowness:
      type: object
      description: The slowness that augmented FK reports for a template.
      required: [origin, backazimuth_deg, slowness_s_km, velocity_km_s, east_s_km, north_s_km]
      properties:
        origin: {type: string, enum: [given, coordinates, fitted], description: "`fitted` is the plane wave that best fits the ensemble."}
        backazimuth_deg: {type: [number, "null"], format: double}
        slowness_s_km: {type: number, format: double}
        velocity_km_s: {type: [number, "null"], format: double}
        east_s_km: {type: number, format: double}
        north_s_km: {type: number, format: double}
    TemplateVectors:
      type: object
      description: A band in which no arrival counted is zero throughout.
      required: [version, sensors, frequencies_hz, eigenvalues, real, imag]
      properties:
        version: {type: integer}
        sensors: {type: array, items: {type: string}}
        frequencies_hz: {type: array, items: {type: number, format: double}}
        eigenvalues: {type: array, items: {type: array, items: {type: number, format: double}}, description: "Indexed [band], then descending. Each band's sum to 1."}
        real: {type: array, items: {type: array, items: {type: array, items: {type: number, format: double}}}, description: "Indexed [band][rank][sensor]."}
        imag: {type: array, items: {type: array, items: {type: array, items: {type: number, format: double}}}}
    TemplateCovariances:
      type: object
      required: [version, sensors, frequencies_hz, real, imag]
      properties:
        version: {type: integer}
        sensors: {type: array, items: {type: string}}
        frequencies_hz: {type: array, items: {type: number, format: double}}
        real: {type: array, items: {type: array, items: {type: array, items: {type: number, format: double}}}, description: "Indexed [band][row][column]."}
        imag: {type: array, items: {type: array, items: {type: array, items: {type: number, format: double}}}}
    TemplatePage:
      type: object
      required: [items, next_cursor]
      properties:
        items: {type: array, items: {$ref: "#/components/schemas/Template"}}
        next_cursor: {type: [string, "null"], description: Null on the last page.}
    TemplateVersionPage:
      type: object
      required: [items, next_cursor]
      properties:
        items: {type: array, items: {$ref: "#/components/schemas/TemplateVersion"}}
        next_cursor: {type: [string, "null"], description: Null on the last page.}
    RebuildInput:
      type: object
      additionalProperties: false
      properties:
        recipe: {$ref: "#/components/schemas/Name"}
        to_recipe: {$ref: "#/components/schemas/Name"}
        move: {type: boolean, x-go-type-skip-optional-pointer: true, description: Give each template a new version under `to_recipe` instead of a copy.}
      description: |
        Rebuilds the templates of `recipe` that are not retired. With `to_recipe`, each gets a copy
        named `{template}.{to_recipe}`, and the originals go on serving.
      examples:
        - {recipe: default, to_recipe: high-band}
    RebuildResult:
      type: object
      required: [built, failed]
      properties:
        built: {type: array, items: {$ref: "#/components/schemas/TemplateRef"}}
        failed: {type: array, items: {$ref: "#/components/schemas/RebuildFailure"}}
    TemplateRef:
      type: object
      required: [template, version]
      properties:
        template: {type: string}
        version: {type: integer}
    RebuildFailure:
      type: object
      required: [template, code, detail]
      properties:
        template: {type: string}
        code: {type: string}
        detail: {type: string}

    AttributionState: {type: string, enum: [pending, confirmed, corrected]}
    Attribution:
      type: object
      required: [id, state, onset, recipe, verdict, source, candidates, reason, arrival, created_at, created_by]
      properties:
        id: {type: string}
        state: {$ref: "#/components/schemas/AttributionState"}
        onset: {type: string, format: date-time}
        recipe: {type: string}
        verdict: {$ref: "#/components/schemas/Verdict"}
        source: {type: [string, "null"], description: The source that classify named.}
        candidates: {type: array, items: {$ref: "#/components/schemas/Candidate"}}
        reason: {type: string}
        arrival: {type: [string, "null"], description: The arrival that its review made.}
        created_at: {type: string, format: date-time}
        created_by: {type: string}
    Review:
      type: object
      description: An empty review confirms the source that was named.
      additionalProperties: false
      properties:
        source: {$ref: "#/components/schemas/Name"}
        phase: {$ref: "#/components/schemas/Phase"}
        onset: {type: string, description: A better onset.}
        weight: {$ref: "#/components/schemas/Weight"}
        note: {type: string, maxLength: 4000, x-go-type-skip-optional-pointer: true}
      examples:
        - {source: koashva}
    AttributionPage:
      type: object
      required: [items, next_cursor]
      properties:
        items: {type: array, items: {$ref: "#/components/schemas/Attribution"}}
        next_cursor: {type: [string, "null"], description: Null on the last page.}

    Linkage: {type: string, enum: [single, average, complete]}
    ClusteringInput:
      type: object
      description: Takes the listed arrivals, or else those that are not excluded and pass the filters; from 2 to 5000.
      additionalProperties: false
      properties:
        recipe: {$ref: "#/components/schemas/Name"}
        arrivals: {type: array, items: {type: string}, minItems: 2, maxItems: 5000}
        source: {$ref: "#/components/schemas/Name"}
        phase: {$ref: "#/components/schemas/Phase"}
        unlabelled: {type: boolean, x-go-type-skip-optional-pointer: true}
        from: {type: string}
        to: {type: string}
        linkage: {$ref: "#/components/schemas/Linkage"}
        cut: {type: number, format: double, exclusiveMinimum: 0, maximum: 1, description: The similarity at which to cut the dendrogram; suggested by default.}
        min_size: {type: integer, minimum: 1, description: Smaller groups are outliers; 3 by default.}
      examples:
        - {source: kirovsk, linkage: average}
    Clustering:
      type: object
      required: [recipe, linkage, cut, suggested_cut, min_size, arrivals, similarity, merges, order, clusters, outliers, mislabels, unusable]
      properties:
        recipe: {type: string}
        linkage: {$ref: "#/components/schemas/Linkage"}
        cut: {type: number, format: double}
        suggested_cut: {type: number, format: double}
        min_size: {type: integer}
        arrivals: {type: array, items: {$ref: "#/components/schemas/ClusteredArrival"}, description: "By onset. `similarity`, `merges` and `order` index this list."}
        similarity: {type: [array, "null"], items: {type: array, items: {type: number, format: float}}, description: To three decimals; null beyond 1500 arrivals.}
        merges: {type: array, items: {$ref: "#/components/schemas/Merge"}, description: "The dendrogram, most similar first."}
        order: {type: array, items: {type: integer}, description: The dendrogram's leaves from left to right.}
        clusters: {type: array, items: {$ref: "#/components/schemas/Cluster"}, description: Largest first.}
        outliers: {type: array, items: {type: string}}
        mislabels: {type: array, items: {$ref: "#/components/schemas/Mislabel"}}
        unusable: {type: array, items: {$ref: "#/components/schemas/Omission"}}
    ClusteredArrival:
      type: object
      required: [id, source, phase, onset]
      properties:
        id: {type: string}
        source: {type: [string, "null"]}
        phase: {type: string}
        onset: {type: string, format: date-time}
    Merge:
      type: object
      description: Joins two nodes. With n arrivals, a node below n is an arrival, and node n + i is merge i.
      required: [left, right, similarity, size]
      properties:
        left: {type: integer}
        right: {type: integer}
        similarity: {type: number, format: double}
        size: {type: integer}
    Cluster:
      type: object
      required: [arrivals, source, sources, cohesion]
      properties:
        arrivals: {type: array, items: {type: string}}
        source: {type: [string, "null"], description: Its commonest label.}
        sources: {type: object, additionalProperties: {type: integer}, description: How many of its arrivals have each label.}
        cohesion: {type: number, format: double, description: The mean similarity of its arrivals.}
    Mislabel:
      type: object
      required: [arrival, source, suggested_source, similarity, suggested_similarity]
      properties:
        arrival: {type: string}
        source: {type: string}
        suggested_source: {type: string}
        similarity: {type: number, format: double, description: To the arrivals of its own source.}
        suggested_similarity: {type: number, format: double}
    Omission:
      type: object
      required: [arrival, reason]
      properties:
        arrival: {type: string}
        reason: {type: string}
    SplitInput:
      type: object
      additionalProperties: false
      properties:
        cut: {type: number, format: double, exclusiveMinimum: 0, maximum: 1, description: The clustering's own by default.}
        min_size: {type: integer, minimum: 1, description: The fewest arrivals for a template; the clustering's own by default.}
        rank: {type: integer, minimum: 1, maximum: 16}
        state: {$ref: "#/components/schemas/TemplateState"}
        keep_existing: {type: boolean, x-go-type-skip-optional-pointer: true, description: Do not retire the active templates that the new ones replace.}
        source_prefix: {type: string, pattern: "^[a-z0-9][a-z0-9._-]*$", maxLength: 40, description: "New sources are named `{source_prefix}-{n}`; `cluster` by default."}
      examples:
        - {cut: 0.7}
    Split:
      type: object
      required: [templates, retired, new_sources, left_out]
      properties:
        templates: {type: array, items: {$ref: "#/components/schemas/Template"}}
        retired: {type: array, items: {type: string}}
        new_sources: {type: array, items: {type: string}}
        left_out: {type: array, items: {$ref: "#/components/schemas/Omission"}}

    Classifier: {type: string, enum: [matched_field, plane_wave, calibrated_plane_wave, correlation]}
    EvaluationInput:
      type: object
      additionalProperties: false
      properties:
        recipe: {$ref: "#/components/schemas/Name"}
        classifiers: {type: array, items: {$ref: "#/components/schemas/Classifier"}, description: All by default. `matched_field` is always among them.}
        split_at: {type: string, description: "Train on the arrivals before this time and test on the rest, instead of leaving one out."}
        rank: {type: integer, minimum: 1, maximum: 16, description: The rank of every template.}
        velocity_km_s: {type: number, format: double, minimum: 0.001, description: "For `plane_wave`; by default the source's, or the phase's nominal one."}
        open_set: {type: boolean, x-go-type-skip-optional-pointer: true, description: "Also test the verdict, on known events and with each source withheld in turn."}
      examples:
        - {classifiers: [matched_field, calibrated_plane_wave], open_set: true}
    Evaluation:
      type: object
      required: [recipe, method, classifiers, skipped, unusable, untested]
      properties:
        recipe: {type: string}
        method: {type: string, examples: [leave_one_out, time_split]}
        classifiers: {type: object, additionalProperties: {$ref: "#/components/schemas/ClassifierResult"}}
        skipped: {type: object, additionalProperties: {type: string}, description: "Classifiers that lack what they need, with the reason."}
        unusable: {type: array, items: {$ref: "#/components/schemas/Omission"}, description: Arrivals to which the recipe cannot be applied.}
        untested: {type: array, items: {$ref: "#/components/schemas/Omission"}, description: Arrivals whose source nothing else taught.}
        open_set: {$ref: "#/components/schemas/OpenSet"}
    ClassifierResult:
      type: object
      description: Counts are whole, except that those of `correlation` are means over its draws.
      required: [correct, total, accuracy, confusion, sources, histogram, predictions]
      properties:
        correct: {type: number, format: double}
        total: {type: integer}
        accuracy: {type: number, format: double}
        confusion: {type: object, additionalProperties: {type: object, additionalProperties: {type: number, format: double}}, description: "By true source, then by predicted source. Empty cells are absent."}
        sources: {type: array, items: {$ref: "#/components/schemas/SourceResult"}}
        histogram: {$ref: "#/components/schemas/Histogram"}
        predictions: {type: array, items: {$ref: "#/components/schemas/Prediction"}, description: Every event's; it is wrong where `predicted` differs from `source`.}
    SourceResult:
      type: object
      required: [source, total, correct, precision, recall]
      properties:
        source: {type: string}
        total: {type: integer}
        correct: {type: number, format: double}
        precision: {type: [number, "null"], format: double}
        recall: {type: [number, "null"], format: double}
    Histogram:
      type: object
      required: [edges, "true", rival]
      properties:
        edges: {type: array, items: {type: number, format: double}}
        "true": {type: array, items: {type: number, format: double}, description: Events by the score of their true source.}
        rival: {type: array, items: {type: number, format: double}, description: Events by the best score of any other.}
    Prediction:
      type: object
      required: [arrival, source, predicted, share, score, true_score]
      properties:
        arrival: {type: string}
        source: {type: string}
        predicted: {type: string, description: Empty if no source could be scored.}
        share: {type: number, format: double, description: Of the draws; 1 except under `correlation`.}
        score: {type: number, format: double}
        true_score: {type: number, format: double}
    OpenSet:
      type: object
      required: [method, known, strangers, decisions, unusable]
      properties:
        method: {type: string}
        known: {$ref: "#/components/schemas/Tally"}
        strangers: {$ref: "#/components/schemas/Tally"}
        decisions: {type: array, items: {$ref: "#/components/schemas/Decision"}}
        unusable: {type: array, items: {$ref: "#/components/schemas/Omission"}}
    Tally:
      type: object
      description: Verdicts. A stranger that is attributed is always wrong.
      required: [total, right, wrong, ambiguous, unknown]
      properties:
        total: {type: integer}
        right: {type: integer}
        wrong: {type: integer}
        ambiguous: {type: integer}
        unknown: {type: integer}
    Decision:
      type: object
      required: [arrival, source, stranger, best, verdict, p_value, reason]
      properties:
        arrival: {type: string}
        source: {type: string}
        stranger: {type: boolean, description: Whether its source's templates were withheld.}
        best: {type: string}
        verdict: {$ref: "#/components/schemas/Verdict"}
        p_value: {type: number, format: double}
        reason: {type: string}

    TuningInput:
      type: object
      additionalProperties: false
      properties:
        recipe: {$ref: "#/components/schemas/Name"}
        candidates:
          type: array
          items: {$ref: "#/components/schemas/TuningCandidate"}
          minItems: 1
          maxItems: 63
          description: Tried after `recipe` itself, whose fields each one overrides. By default, variations of its statistic, rank, band, window and tapers.
        split_at: {type: string, description: "Hold back the arrivals from this time on, instead of every third."}
      examples:
        - candidates:
            - {name: high-band, recipe: {min_hz: 6, max_hz: 12}}
            - {name: rank-2, recipe: {}, rank: 2}
    TuningCandidate:
      type: object
      additionalProperties: false
      required: [name, recipe]
      properties:
        name: {type: string, minLength: 1, maxLength: 100}
        recipe: {$ref: "#/components/schemas/RecipeInput"}
        rank: {type: integer, minimum: 0, maximum: 16, description: Of every template; 0 keeps their own., x-go-type-skip-optional-pointer: true}
    Tuning:
      type: object
      required: [method, candidates, recommended, accuracy, baseline]
      description: "`accuracy` (of the recommended candidate) and `baseline` (of the first) are measured on events that took no part in the choice."
      properties:
        method: {type: string}
        candidates: {type: array, items: {$ref: "#/components/schemas/TuningAttempt"}}
        recommended: {$ref: "#/components/schemas/TuningCandidate"}
        accuracy: {$ref: "#/components/schemas/Accuracy"}
        baseline: {$ref: "#/components/schemas/Accuracy"}
    TuningAttempt:
      type: object
      description: A candidate and its leave-one-out count on the events that made the choice.
      required: [name, recipe, rank, correct, total]
      properties:
        name: {type: string}
        recipe: {$ref: "#/components/schemas/RecipeInput"}
        rank: {type: integer}
        correct: {type: integer}
        total: {type: integer}
        skipped: {type: string, description: Why it could not be tried., x-go-type-skip-optional-pointer: true}
    Accuracy:
      type: object
      required: [correct, total]
      properties:
        correct: {type: integer}
        total: {type: integer}

    Diagnostics:
      type: object
      required: [version, frequencies_hz, eigenvalue_shares, suggested_ranks, suggested_rank, calibrated]
      properties:
        version: {type: integer}
        frequencies_hz: {type: array, items: {type: number, format: double}}
        eigenvalue_shares: {type: array, items: {type: array, items: {type: number, format: double}}, description: "Indexed [band], then descending."}
        suggested_ranks: {type: array, items: {type: integer}, description: By band; 0 in an empty one.}
        suggested_rank: {type: integer}
        theoretical: {$ref: "#/components/schemas/PlaneWaveOverlap"}
        calibrated: {$ref: "#/components/schemas/PlaneWaveOverlap"}
    PlaneWaveOverlap:
      type: object
      description: A plane wave, theoretical (where known) or best fitting, and the size of its inner product with the steering vector.
      required: [slowness, overlap]
      properties:
        slowness: {$ref: "#/components/schemas/LabelSlowness"}
        overlap: {type: array, items: {type: number, format: double}, description: "By band, in [0, 1]."}
    Ambiguity:
      type: object
      required: [version, frequencies_hz, others]
      properties:
        version: {type: integer}
        frequencies_hz: {type: array, items: {type: number, format: double}}
        others: {type: array, items: {$ref: "#/components/schemas/TemplateOverlap"}}
    TemplateOverlap:
      type: object
      description: The size of the inner product of two sources' vectors by band, which is 1 where they cannot be told apart.
      required: [template, version, source, empirical, calibrated, theoretical]
      properties:
        template: {type: string}
        version: {type: integer}
        source: {type: string}
        empirical: {type: array, items: {type: number, format: double}}
        calibrated: {type: array, items: {type: number, format: double}}
        theoretical: {type: [array, "null"], items: {type: number, format: double}, description: Null unless both have a theoretical slowness.}
    Coherence:
      type: object
      required: [version, frequencies_hz, sensors, inter_band]
      properties:
        version: {type: integer}
        frequencies_hz: {type: array, items: {type: number, format: double}}
        sensors: {type: array, items: {type: string}}
        inter_band: {type: array, items: {type: array, items: {type: number, format: double}}, description: "Indexed [band][band], averaged over sensors. Scores assume that it is low off the diagonal."}
        full: {type: array, items: {type: array, items: {type: number, format: float}}, description: Row k * sensors + i is band k at sensor i.}
    CoArray:
      type: object
      required: [version, band, frequency_hz, pairs]
      properties:
        version: {type: integer}
        band: {type: integer}
        frequency_hz: {type: number, format: double}
        pairs: {type: array, items: {$ref: "#/components/schemas/SensorPair"}, description: Each pair once; its mirror image has the opposite offset and phase.}
    SensorPair:
      type: object
      required: [from, to, east_km, north_km, phase_deg, coherence]
      properties:
        from: {type: string}
        to: {type: string}
        east_km: {type: number, format: double}
        north_km: {type: number, format: double}
        phase_deg: {type: number, format: double, description: By which `to` leads `from`.}
        coherence: {type: number, format: double}
    WindowPositions:
      type: object
      description: A score is null where the window cannot be cut.
      required: [version, arrival, reference, shifts_s, scores, matrix]
      properties:
        version: {type: integer}
        arrival: {type: string}
        reference: {type: string, description: The template's first arrival.}
        shifts_s: {type: array, items: {type: number, format: double}}
        scores: {type: array, items: {type: [number, "null"], format: double}, description: "Of the template on `arrival`, by shift."}
        matrix: {type: array, items: {type: array, items: {type: [number, "null"], format: double}}, description: "Of each window of `reference`, as a template, on each of `arrival`: [template shift][data shift]."}
    BeamPattern:
      type: object
      required: [frequencies_hz, grid, half_power_width, half_power_widths]
      properties:
        frequencies_hz: {type: array, items: {type: number, format: double}, description: The bands that were averaged.}
        grid: {$ref: "#/components/schemas/SlownessMap"}
        half_power_width: {$ref: "#/components/schemas/BeamWidth"}
        half_power_widths: {type: array, items: {$ref: "#/components/schemas/BeamWidth"}, description: By band.}
    BeamWidth:
      type: object
      description: The main lobe's full width at half power. Null where the response does not fall to half, as across a line of sensors.
      required: [narrowest_s_km, widest_s_km]
      properties:
        narrowest_s_km: {type: [number, "null"], format: double}
        widest_s_km: {type: [number, "null"], format: double}

    Upload:
      type: object
      required: [id, name, sensors, start, end, samples, expires_at, created_at, created_by]
      properties:
        id: {type: string}
        name: {type: string}
        sensors: {type: array, items: {type: string}}
        start: {type: string, format: date-time}
        end: {type: string, format: date-time}
        samples: {type: integer, format: int64}
        expires_at: {type: string, format: date-time}
        created_at: {type: string, format: date-time}
        created_by: {type: string}
        warnings: {type: array, items: {$ref: "#/components/schemas/Warning"}, description: In the answer to an upload.}
    UploadPage:
      type: object
      required: [items, next_cursor]
      properties:
        items: {type: array, items: {$ref: "#/components/schemas/Upload"}}
        next_cursor: {type: [string, "null"], description: Null on the last page.}
    ScanResult:
      type: object
      required: [recipe, uploads, templates, start, end, hop_s, scanned_s, live_s, detections, attributed, screened, warnings]
      properties:
        recipe: {type: string}
        uploads: {type: array, items: {type: string}}
        templates: {type: array, items: {$ref: "#/components/schemas/TemplateRef"}, description: A plane wave has version 0.}
        start: {type: string, format: date-time}
        end: {type: string, format: date-time}
        hop_s: {type: number, format: double}
        scanned_s: {type: number, format: double, description: The time during which enough sensors were live.}
        live_s: {type: object, additionalProperties: {type: number, format: double}, description: By sensor.}
        detections: {type: integer}
        attributed: {type: integer, description: How many of the detections name a source.}
        screened: {type: object, additionalProperties: {type: integer}, description: "Triggers that were screened out, by reason."}
        warnings: {type: array, items: {$ref: "#/components/schemas/Warning"}}
    Detection:
      type: object
      required: [id, scan, onset, window_onset, verdict, source, template, version, phase, statistic, threshold, score, snr, sensors, evidence, screened, arrival]
      properties:
        id: {type: string}
        scan: {type: string}
        onset: {type: string, format: date-time, description: Timed by AR-AIC on the beam.}
        window_onset: {type: string, format: date-time, description: The onset whose window was judged. Give this one to classify.}
        verdict: {$ref: "#/components/schemas/Verdict"}
        source: {type: [string, "null"], description: Null unless the verdict is `attributed`.}
        template: {type: string, description: The best template or plane wave.}
        version: {type: integer, description: 0 for a plane wave.}
        phase: {type: string}
        statistic: {type: number, format: double}
        threshold: {type: number, format: double}
        score: {type: number, format: double}
        snr: {type: number, format: double, description: "Of the beam, as a ratio of amplitudes."}
        sensors: {type: array, items: {type: string}, description: The live sensors.}
        evidence: {$ref: "#/components/schemas/Evidence"}
        screened: {type: [string, "null"], description: Why the trigger was screened out; null for a detection.}
        arrival: {type: [string, "null"], description: The arrival that it was promoted to.}
    DetectionPage:
      type: object
      required: [items, next_cursor]
      properties:
        items: {type: array, items: {$ref: "#/components/schemas/Detection"}}
        next_cursor: {type: [string, "null"], description: Null on the last page.}
    ScanEvidence:
      type: object
      description: Columns divide the time from `start` to `end` equally. A value is null where there are too few data.
      required: [template, start, end, frequencies_hz, p, s, statistic, threshold, beam_min, beam_max]
      properties:
        template: {type: string}
        start: {type: string, format: date-time}
        end: {type: string, format: date-time}
        frequencies_hz: {type: array, items: {type: number, format: double}}
        p: {type: array, items: {$ref: "#/components/schemas/Series"}, description: "The pseudospectrogram, indexed [column][band]."}
        s: {type: array, items: {$ref: "#/components/schemas/Series"}, description: "Its transient form, (P+ - P-) P+."}
        statistic: {$ref: "#/components/schemas/Series"}
        threshold: {$ref: "#/components/schemas/Series"}
        beam_min: {$ref: "#/components/schemas/Series"}
        beam_max: {$ref: "#/components/schemas/Series"}
    Series: {type: array, items: {type: [number, "null"], format: float}}
    AssociationInput:
      type: object
      additionalProperties: false
      required: [scans]
      properties:
        scans: {type: array, items: {type: string}, minItems: 1, maxItems: 100, description: Job ids of finished scans.}
        offsets: {type: array, items: {$ref: "#/components/schemas/PhaseOffset"}, maxItems: 10000, description: "By default, learnt from the labelled arrivals of the scans' arrays."}
        max_offset_s: {type: number, format: double, exclusiveMinimum: 0, maximum: 86400, description: "In learning, the longest time between two arrivals of one event; 300 by default."}
        tolerance_s: {type: number, format: double, exclusiveMinimum: 0, maximum: 3600, description: "In learning, how far an offset may stray; by default, the longest window of the scans."}
      examples:
        - scans: [0192f3a4-7c1e-7b52-9d0a-3f6e8c2b1a90]
          offsets:
            - {source: kirovsk, array: arces, phase: Pn, offset_s: 0, tolerance_s: 2}
            - {source: kirovsk, array: arces, phase: Sn, offset_s: 41.5, tolerance_s: 3}
    PhaseOffset:
      type: object
      description: When a phase of a source reaches an array, from any origin that the source's offsets share.
      additionalProperties: false
      required: [source, array, phase, offset_s, tolerance_s]
      properties:
        source: {type: string}
        array: {type: string}
        phase: {type: string}
        offset_s: {type: number, format: double, minimum: -86400, maximum: 86400}
        tolerance_s: {type: number, format: double, exclusiveMinimum: 0, maximum: 3600}
    Association:
      type: object
      required: [offsets, events]
      properties:
        offsets: {type: array, items: {$ref: "#/components/schemas/PhaseOffset"}, description: Those that were used.}
        events: {type: array, items: {$ref: "#/components/schemas/Event"}}
    Event:
      type: object
      required: [source, time, picks]
      properties:
        source: {type: string}
        time: {type: string, format: date-time, description: The origin of the offsets.}
        picks: {type: array, items: {$ref: "#/components/schemas/EventPick"}}
    EventPick:
      type: object
      required: [array, detection, phase, onset, residual_s]
      properties:
        array: {type: string}
        detection: {type: string}
        phase: {type: string}
        onset: {type: string, format: date-time}
        residual_s: {type: number, format: double}

    ImportResult:
      type: object
      required: [rows, created, existing, new_sources, rejected, warnings]
      properties:
        rows: {type: integer}
        created: {type: integer, description: New arrivals.}
        existing: {type: integer, description: Rows whose arrival was stored before.}
        new_sources: {type: array, items: {type: string}}
        rejected: {type: array, items: {$ref: "#/components/schemas/RejectedRow"}}
        warnings: {type: array, items: {$ref: "#/components/schemas/Warning"}}
    RejectedRow:
      type: object
      required: [line, code, detail]
      properties:
        line: {type: integer}
        code: {type: string}
        detail: {type: string}
    ArchiveSummary:
      type: object
      required: [array, recipes, sources, arrivals, templates, versions, attributions, warnings]
      properties:
        array: {type: string}
        recipes: {type: integer}
        sources: {type: integer}
        arrivals: {type: integer}
        templates: {type: integer}
        versions: {type: integer}
        attributions: {type: integer}
        warnings: {type: array, items: {$ref: "#/components/schemas/Warning"}}

    Identity:
      type: object
      required: [name, role]
      properties:
        name: {type: string}
        role: {type: string, enum: [classify, curate, admin]}

    Change:
      type: object
      required: [at, actor, action, kind, name, array, detail]
      properties:
        at: {type: string, format: date-time}
        actor: {type: string, description: "The token's name, or `anonymous`."}
        action: {type: string, examples: [created]}
        kind: {type: string, examples: [template]}
        name: {type: string, description: The name or id of what changed.}
        array: {type: [string, "null"]}
        detail: {type: string}
    ChangePage:
      type: object
      required: [items, next_cursor]
      properties:
        items: {type: array, items: {$ref: "#/components/schemas/Change"}}
        next_cursor: {type: [string, "null"], description: Null on the last page.}

    JobState: {type: string, enum: [queued, running, succeeded, failed, cancelled]}
    Job:
      type: object
      required: [id, array, kind, state, progress, params, result, created_at, created_by]
      properties:
        id: {type: string}
        array: {type: string}
        kind: {type: string, examples: [evaluation]}
        state: {$ref: "#/components/schemas/JobState"}
        progress: {type: number, format: double, minimum: 0, maximum: 1}
        params: {description: What was asked for., x-go-type: json.RawMessage, x-go-type-skip-optional-pointer: true}
        result:
          description: Null until the job succeeds. The operation that started it names its schema.
          x-go-type: json.RawMessage
          x-go-type-skip-optional-pointer: true
          anyOf:
            - type: "null"
            - {$ref: "#/components/schemas/RebuildResult"}
            - {$ref: "#/components/schemas/Clustering"}
            - {$ref: "#/components/schemas/Evaluation"}
            - {$ref: "#/components/schemas/Tuning"}
            - {$ref: "#/components/schemas/ImportResult"}
            - {$ref: "#/components/schemas/ScanResult"}
        error: {$ref: "#/components/schemas/JobError"}
        created_at: {type: string, format: date-time}
        created_by: {type: string}
        started_at: {type: string, format: date-time}
        finished_at: {type: string, format: date-time}
    JobError:
      type: object
      required: [code, detail]
      properties:
        code: {type: string}
        detail: {type: string}
    JobPage:
      type: object
      required: [items, next_cursor]
      properties:
        items: {type: array, items: {$ref: "#/components/schemas/Job"}}
        next_cursor: {type: [string, "null"], description: Null on the last page.}
