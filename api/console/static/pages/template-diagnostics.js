// The literature's measures of a template, across its bands.
import { bandAxis, cellAxis, extent } from "../plot/axis.js";
import { heatMap, lineChart, unitAxis } from "../plot/charts.js";
import { sequential } from "../plot/colour.js";
import { card, columns, empty } from "../ui/blocks.js";
import { choice } from "../ui/controls.js";
import { fill, h } from "../ui/dom.js";
import { later } from "../ui/feedback.js";
import { short, slowness } from "../ui/format.js";
import { remember } from "../ui/route.js";
import { wavefield } from "./template-wavefield.js";

const plottedEigenvalues = 4;

/** @param {Page} page @param {Schema<"TemplateVersion">} version */
export async function diagnostics(page, version) {
  const { api } = page;
  const which = { template: page.id, version: version.version };
  const [measures, vectors] = await Promise.all([
    api.get("/v1/arrays/{array}/templates/{template}/diagnostics", which),
    api.get("/v1/arrays/{array}/templates/{template}/vectors", which),
  ]);
  return [
    wavefield(page, vectors, measures),
    columns(
      card(null, eigenvalues(measures)),
      card(null, planeWaveOverlap(measures)),
      card(
        null,
        later(api, async (own) => ambiguity(await own.get("/v1/arrays/{array}/templates/{template}/ambiguity", which), page.query)),
      ),
    ),
    columns(
      card(
        null,
        later(api, async (own) => interBand(await own.get("/v1/arrays/{array}/templates/{template}/coherence", which))),
      ),
      card(
        null,
        later(api, async (own) => windowPositions(await own.get("/v1/arrays/{array}/templates/{template}/window-positions", which))),
      ),
    ),
  ];
}

/**
 * Blanks the bands in which no arrival counted.
 * @param {Schema<"Diagnostics">} d
 * @param {number[]} values
 */
const inUse = (d, values) => values.map((value, band) => (d.suggested_ranks[band] ? value : null));

/** @param {Schema<"Diagnostics">} d */
function eigenvalues(d) {
  const series = d.eigenvalue_shares[0].slice(0, plottedEigenvalues).map((_, i) => ({
    name: `λ${i + 1}`,
    values: inUse(
      d,
      d.eigenvalue_shares.map((shares) => shares[i]),
    ),
  }));
  return lineChart(
    {
      title: "Eigenvalue concentration",
      x: bandAxis(d.frequencies_hz),
      y: unitAxis("Share of the ensemble's energy"),
      note: `Where λ1 is near 1, the wavefield repeats from event to event. The suggested rank is ${d.suggested_rank}.`,
    },
    d.frequencies_hz,
    series,
  );
}

/** @param {Schema<"Diagnostics">} d */
const planeWaveOverlap = (d) =>
  lineChart(
    {
      title: "Likeness to plane waves",
      x: bandAxis(d.frequencies_hz),
      y: unitAxis("Magnitude of inner product"),
      note: `Where it is low, a beam loses what the template keeps. The best fit is ${slowness(d.calibrated.slowness)}.`,
    },
    d.frequencies_hz,
    [
      { name: "best-fitting", values: inUse(d, d.calibrated.overlap) },
      ...(d.theoretical ? [{ name: "theoretical", values: inUse(d, d.theoretical.overlap) }] : []),
    ],
  );

/** @param {Schema<"Ambiguity">} result @param {URLSearchParams} query */
function ambiguity({ others, frequencies_hz: hz }, query) {
  if (others.length === 0) return empty("No ambiguity to show", "The recipe has no other active template.");
  const holder = h("div");
  /** @param {string | null} name */
  function show(name) {
    const other = others.find((o) => o.template === name) ?? others[0];
    fill(
      holder,
      lineChart(
        {
          title: `Ambiguity with ${other.template}`,
          x: bandAxis(hz),
          y: unitAxis("Magnitude of inner product"),
          note: "At 1, the two cannot be told apart.",
        },
        hz,
        [
          { name: "empirical", values: other.empirical },
          { name: "best-fitting plane waves", values: other.calibrated },
          ...(other.theoretical ? [{ name: "theoretical", values: other.theoretical }] : []),
        ],
      ),
    );
  }
  show(query.get("against"));
  return [
    holder,
    h(
      "div",
      { class: "toolbar" },
      choice(
        "Against (most alike first)",
        "against",
        others.map((o) => o.template),
        query.get("against"),
        (name) => {
          remember({ against: name });
          show(name);
        },
      ),
    ),
  ];
}

/** @param {Schema<"Coherence">} coherence */
const interBand = ({ frequencies_hz: hz, inter_band: values }) =>
  heatMap(
    {
      title: "Coherence between bands",
      height: "square",
      maxWidth: 320,
      x: bandAxis(hz),
      y: bandAxis(hz),
      colour: { label: "Coherence", min: 0, max: 1, palette: sequential },
      note: "Scores assume that it is low away from the diagonal. Bands that overlap are coherent by construction.",
      readout: (x, y) => `${short(x)} Hz, ${short(y)} Hz`,
    },
    hz.length,
    hz.length,
    (column, row) => values[row][column],
  ).element;

/** @param {Schema<"WindowPositions">} positions */
const windowPositions = ({ shifts_s: shifts, matrix }) =>
  heatMap(
    {
      title: "Score against window position",
      height: "square",
      maxWidth: 320,
      x: cellAxis("Shift of the data's window (s)", shifts),
      y: cellAxis("Shift of the template's window (s)", shifts),
      colour: {
        label: "Score",
        min: Math.min(0, extent(matrix.flat()).min),
        max: Math.max(1, extent(matrix.flat()).max),
        palette: sequential,
      },
      note: "The first arrival, as a template, scored on the last. A broad peak forgives a poor pick. It is blank where the stored waveform ends.",
    },
    shifts.length,
    shifts.length,
    (column, row) => matrix[row][column],
  ).element;
