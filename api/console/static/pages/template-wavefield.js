// A template's wavefield in one band: its steering vector beside the plane wave's, and its co-array.
import { clamp } from "../plot/axis.js";
import { phasorMap } from "../plot/ground.js";
import { card, columns, empty } from "../ui/blocks.js";
import { choice, labelled } from "../ui/controls.js";
import { fill, h, set } from "../ui/dom.js";
import { region } from "../ui/feedback.js";
import { fixed, short, slowness } from "../ui/format.js";
import { remember } from "../ui/route.js";

/** @param {Page} page @param {Schema<"TemplateVectors">} vectors @param {Schema<"Diagnostics">} measures */
export function wavefield({ api, array, id, query }, vectors, measures) {
  const hz = vectors.frequencies_hz;
  const rank = vectors.real[0].length;
  const waves = { calibrated: measures.calibrated, theoretical: measures.theoretical };
  const state = {
    band: clamp(Math.round(Number(query.get("band") ?? hz.length >> 1)) || 0, 0, hz.length - 1),
    vector: clamp(Math.round(Number(query.get("vector"))) || 1, 1, rank),
    wave: query.get("wave") === "theoretical" ? "theoretical" : "calibrated",
  };
  const maps = [h("div"), h("div")];
  const pairs = region(api);
  const reading = h("output");
  const slider = h("input", { type: "range", name: "band", min: 0, max: hz.length - 1, value: state.band });
  slider.addEventListener("input", () => change({ band: slider.valueAsNumber }));

  /** @param {Partial<typeof state>} changes */
  function change(changes) {
    remember(changes);
    Object.assign(state, changes);
    show();
  }
  function show() {
    const wave = (state.wave === "theoretical" && waves.theoretical) || waves.calibrated;
    set(slider, { "aria-valuetext": fill(reading, `${short(hz[state.band], 4)} Hz`).textContent });
    steeringMaps(array, vectors, state.band, state.vector - 1, wave).forEach((map, i) => fill(maps[i], map));
    pairs.load(async (own) =>
      coArray(
        await own.get("/v1/arrays/{array}/templates/{template}/coarray", { template: id, version: vectors.version, band: state.band }),
      ),
    );
  }
  show();
  return card(
    null,
    h(
      "div",
      { class: "toolbar" },
      labelled("Band", slider),
      reading,
      rank > 1 &&
        choice(
          "Eigenvector",
          "vector",
          vectors.real[0].map((_, i) => `${i + 1}`),
          `${state.vector}`,
          (v) => change({ vector: Number(v) }),
        ),
      waves.theoretical &&
        choice("Plane wave", "wave", [["calibrated", "best-fitting"], "theoretical"], state.wave, (wave) => change({ wave })),
    ),
    columns(maps, pairs.element),
  );
}

/**
 * An eigenvector's overall phase is arbitrary, so it is turned to agree best with the plane wave's.
 * @param {Schema<"Array">} array
 * @param {Schema<"TemplateVectors">} vectors
 * @param {number} band
 * @param {number} vector
 * @param {Schema<"PlaneWaveOverlap">} wave
 */
function steeringMaps(array, vectors, band, vector, wave) {
  const hz = vectors.frequencies_hz[band];
  const elements = vectors.sensors.flatMap((name, i) => {
    const sensor = array.sensors.find((s) => s.id === name);
    if (!sensor) return []; // removed since this version was built
    const [re, im] = [vectors.real[band][vector][i], vectors.imag[band][vector][i]];
    const plane = 2 * Math.PI * hz * (wave.slowness.east_s_km * sensor.east_km + wave.slowness.north_s_km * sensor.north_km);
    return [{ ...sensor, name, size: Math.hypot(re, im), phase: Math.atan2(im, re), plane }];
  });
  /** @param {(angle: number) => number} part */
  const product = (part) => elements.reduce((sum, e) => sum + e.size * part(e.phase - e.plane), 0);
  const turn = Math.atan2(product(Math.sin), product(Math.cos));
  const even = 1 / Math.sqrt(vectors.sensors.length);
  const fullSize = Math.max(1.5 * even, ...elements.map((e) => e.size));
  return [
    elements.every((e) => e.size === 0)
      ? empty("This band is empty", "No arrival passed the recipe's least SNR in it.")
      : phasorMap(
          {
            title: "Empirical steering vector",
            note: "A disc's radius is the magnitude at a sensor. Its colour and its hand are the phase.",
          },
          elements.map((e) => ({ ...e, phaseDeg: degrees(e.phase - turn) })),
          fullSize,
        ),
    phasorMap(
      {
        title: "Plane wave",
        note: `From ${slowness(wave.slowness)}. Its inner product with the first eigenvector is ${fixed(wave.overlap[band], 2)}.`,
      },
      elements.map((e) => ({ ...e, size: even, phaseDeg: degrees(e.plane) })),
      fullSize,
    ),
  ];
}

/** @param {Schema<"CoArray">} result */
const coArray = ({ pairs }) =>
  phasorMap(
    {
      title: "Co-array",
      quantity: " offset",
      note: "Each pair of sensors at its offset. The radius is coherence. A plane wave would give straight stripes.",
    },
    pairs.flatMap((p) => [
      { ...p, name: `${p.from} to ${p.to}`, size: p.coherence, phaseDeg: p.phase_deg },
      { east_km: -p.east_km, north_km: -p.north_km, name: `${p.to} to ${p.from}`, size: p.coherence, phaseDeg: -p.phase_deg },
    ]),
    1,
  );

/** Returns an angle in (−180°, 180°]. @param {number} radians */
const degrees = (radians) => (Math.atan2(Math.sin(radians), Math.cos(radians)) * 180) / Math.PI;
