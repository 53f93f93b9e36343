/** Plots with error bars, in the page's colours, that can be saved as images or as their numbers. */
import { csvFile, figureRows } from './csv.js';
import { button, h, save } from './dom.js';
import { plain, scaled } from './format.js';

/** @type {Set<Plot>} */
const plots = new Set();
const DASHES = [[], [], [7, 4], [2, 3], [10, 3, 2, 3], [4, 4]];
const MARKERS = ['circle', 'rect', 'triangle', 'rectRot'];
/** A series of more points than these gets small markers, and then faint specks. */
const [MANY, CROWD] = [40, 150];
/** The pixels left of an aligned figure, so that two of them share their x axis. */
const ALIGNED_MARGIN = 76;

/** @typedef {{getPixelForValue(value: number): number, top: number, bottom: number, left: number, right: number}} Scale */
/** @typedef {{ctx: CanvasRenderingContext2D, width: number, height: number, scales: {x: Scale, y: Scale}}} Drawing */

/** @param {string} name */
const themed = (name) => getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();

/** @param {Series} series */
function colourOf(series) {
  const colours = themed('series').split(' ');
  return series.kind === 'guide' ? themed('faint') : colours[series.colour % colours.length];
}

/** A faint line, such as an exact value. @param {Series['data']} data @param {string} name @returns {Series} */
export const guide = (data, name, inLegend = true) => ({ kind: 'guide', name, label: inLegend ? name : '', colour: 0, data });

/** A user's name as the title of an axis, in which brackets would make a subscript. @param {string} name */
export const literal = (name) => name.replaceAll('[', '(').replaceAll(']', ')');

/**
 * Writes a title around the origin, with "[a]" as a subscript and "^[a]" as a superscript. Chart.js has neither, so it only keeps room.
 * @param {CanvasRenderingContext2D} ctx @param {string} title
 */
function drawTitle(ctx, title) {
  const parts = title.split(/(\^?\[.*?\])/).map((part, i) => {
    const text = i % 2 ? part.replace(/[\^[\]]/g, '') : part;
    const font = (ctx.font = `${i % 2 ? 11 : 15}px sans-serif`);
    return { text, font, drop: i % 2 ? (part.startsWith('^') ? -6 : 4) : 0, width: ctx.measureText(text).width };
  });
  ctx.translate(-parts.reduce((sum, { width }) => sum + width, 0) / 2, 0);
  Object.assign(ctx, { fillStyle: themed('ink'), textAlign: 'left', textBaseline: 'alphabetic' });
  for (const { text, font, drop, width } of parts) {
    ctx.font = font;
    ctx.fillText(text, 0, drop);
    ctx.translate(width, 0);
  }
}

/** @param {Drawing} drawing @param {Series} series */
function drawBand({ ctx, scales }, { data }) {
  const edge = (/** @type {number} */ side) => data.map(({ x, y, error }) => [x, y + side * (error ?? 0)]);
  ctx.globalAlpha = 0.25;
  ctx.beginPath();
  for (const [x, y] of [...edge(1), ...edge(-1).reverse()]) ctx.lineTo(scales.x.getPixelForValue(x), scales.y.getPixelForValue(y));
  ctx.fill();
}

/** @param {Drawing} drawing @param {Series} series @param {boolean} [logY] */
function drawErrorBars({ ctx, scales }, { data }, logY) {
  ctx.globalAlpha = data.length > CROWD ? 0.1 : 1;
  for (const { x, y, error, note } of data) {
    const middle = scales.x.getPixelForValue(x);
    if (note) ctx.fillText(note, middle + 10, scales.y.getPixelForValue(y) - 3);
    if (!error) continue;
    const top = scales.y.getPixelForValue(y + error);
    const bottom = logY && y <= error ? scales.y.bottom : scales.y.getPixelForValue(y - error);
    ctx.fillRect(middle - 0.5, top, 1, bottom - top);
    for (const end of data.length < MANY ? [top, bottom] : []) ctx.fillRect(middle - 4, end - 0.5, 8, 1);
  }
}

/** An opaque background, for the saved image, the errors, the notes and the titles. @param {Figure} figure */
const decorations = (figure) => ({
  id: 'decorations',
  beforeDraw(/** @type {Drawing} */ { ctx, width, height }) {
    ctx.fillStyle = themed('card');
    ctx.fillRect(0, 0, width, height);
  },
  afterDraw(/** @type {Drawing} */ { ctx, height, scales: { x, y } }) {
    ctx.save();
    ctx.translate((x.left + x.right) / 2, height - 8);
    drawTitle(ctx, figure.x);
    ctx.restore();
    ctx.save();
    ctx.translate(15, (y.top + y.bottom) / 2);
    ctx.rotate(-Math.PI / 2);
    drawTitle(ctx, figure.y);
    ctx.restore();
  },
  beforeDatasetsDraw(/** @type {Drawing} */ drawing) {
    const { ctx, width, scales: { y } } = drawing;
    ctx.save();
    ctx.beginPath();
    ctx.rect(0, y.top - 1, width, y.bottom - y.top + 2);
    ctx.clip();
    for (const series of figure.series) {
      ctx.fillStyle = colourOf(series);
      if (series.kind === 'band') drawBand(drawing, series);
      else drawErrorBars(drawing, series, figure.logY);
    }
    ctx.restore();
  },
});

/** 1, 2, 5, 10, ... or only the decades of a long axis. @param {number} min @param {number} max */
function logTicks(min, max) {
  const steps = max / min > 2000 ? [1] : max / min > 8 ? [1, 2, 5] : [1, 1.2, 1.5, 2, 3, 4, 5, 6, 8];
  const first = Math.floor(Math.log10(min));
  return Array.from({ length: Math.ceil(Math.log10(max)) - first + 1 }, (_, i) => steps.map((step) => step * 10 ** (first + i)))
    .flat().filter((value) => value >= min && value <= max);
}

/** A narrow axis, as of a scan close to its critical point, needs all its digits. @param {number} value @param {number} least @param {number} most on the axis */
function tickText(value, least, most) {
  if (value !== 0 && Math.abs(value) < 1e-4) return Number(value.toPrecision(10)).toExponential().replaceAll('-', '−');
  return most < 1e5 || most > 1e15 || least > most / 1.1 ? plain(value, 10) : scaled(value);
}

/** @param {number[]} values @param {boolean} [log] @param {number[]} [ticks] */
function axis(values, log, ticks) {
  const [least, most] = [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))];
  const margin = (most / least) ** 0.05 * 1.02;
  const [min, max] = [least / margin, most * margin];
  return {
    type: log ? 'logarithmic' : 'linear',
    ...(log ? {
      min, max,
      afterBuildTicks: (/** @type {{ticks: object[]}} */ scale) => {
        scale.ticks = (ticks ?? logTicks(min, max)).map((value) => ({ value }));
      },
    } : { suggestedMin: least, suggestedMax: most }),
    title: { display: true, text: ' ', font: { size: 14 } },
    ticks: { color: themed('faint'), maxRotation: 0, autoSkipPadding: 14, ...!log && { maxTicksLimit: 8 }, callback: (/** @type {number} */ value) => tickText(value, least, most) },
    grid: { color: themed('line'), borderColor: themed('faint') },
  };
}

/** @param {Series} series @param {number} most the points in the figure's longest series of points */
function markersOf({ kind, colour, large }, most) {
  if (kind === 'peaks') return { pointStyle: 'circle', pointRadius: 6, borderWidth: 2, backgroundColor: themed('card') };
  if (kind !== 'points') return { pointStyle: 'line', pointRadius: 0, showLine: true };
  return { pointStyle: MARKERS[colour % MARKERS.length], pointRadius: large ? 6 : most > CROWD ? 1 : most > MANY ? 1.5 : 3.5 };
}

/** @param {Series} series @param {number} most as for markersOf */
const datasetOf = (series, most) => ({
  label: series.data.length || series.alwaysInLegend ? series.label ?? '' : '',
  data: series.data,
  clip: false,
  borderWidth: series.kind === 'band' || (series.kind === 'line' && !series.thin) ? 1.75 : 1,
  borderDash: series.kind === 'line' ? DASHES[series.colour % DASHES.length] : series.kind === 'guide' ? [5, 3] : [],
  borderColor: colourOf(series),
  backgroundColor: colourOf(series),
  ...markersOf(series, most),
});

/** @param {Figure} figure */
function configuration(figure) {
  const all = figure.series.flatMap((series) => series.data);
  const heights = all.flatMap(({ y, error }) => [y + (error ?? 0), figure.logY ? Math.max(y - (error ?? 0), y / 2) : y - (error ?? 0)]);
  const most = Math.max(0, ...figure.series.map(({ kind, data }) => (kind === 'points' ? data.length : 0)));
  const labels = { color: themed('ink'), usePointStyle: true, boxWidth: 8, boxHeight: 8, filter: (/** @type {{text: string}} */ item) => item.text };
  return {
    type: 'scatter',
    data: { datasets: figure.series.map((series) => datasetOf(series, most)) },
    plugins: [decorations(figure)],
    options: {
      animation: false,
      layout: { padding: { top: 4, right: 8 } },
      maintainAspectRatio: false,
      devicePixelRatio: Math.max(devicePixelRatio, 2),
      plugins: { legend: { display: figure.series.some(({ label }) => label), labels, onClick: null } },
      scales: {
        x: axis([...all.map(({ x }) => x), ...figure.ticksX ?? []], figure.logX, figure.ticksX),
        y: { ...axis(heights, figure.logY), afterFit: (/** @type {object} */ scale) => figure.aligned && Object.assign(scale, { width: ALIGNED_MARGIN }) },
      },
    },
  };
}

export class Plot {
  /** @param {string} name of the saved files */
  constructor(name) {
    this.name = name;
    this.canvas = h('canvas', { role: 'img' });
    this.element = h('figure', { hidden: true }, h('div', 'plot', this.canvas), h('div', 'saves',
      button('Save image', () => this.canvas.toBlob((blob) => blob && save(blob, `${this.name}.png`))),
      button('Save CSV', () => this.figure && save(csvFile(figureRows(this.figure)), `${this.name}.csv`))));
    /** @type {InstanceType<typeof Chart> | undefined} */
    this.chart = undefined;
    /** @type {Figure | undefined} */
    this.figure = undefined;
    plots.add(this);
  }

  /** @param {Figure | undefined} figure */
  show(figure) {
    this.chart?.destroy();
    this.chart = undefined;
    this.figure = figure;
    this.element.hidden = !figure?.series.some((series) => series.data.length);
    if (!figure || this.element.hidden || !plots.has(this)) return;
    this.canvas.ariaLabel = `${figure.y} against ${figure.x}`;
    this.chart = new Chart(this.canvas, configuration(figure));
  }
}

export function discardPlots() {
  for (const plot of plots) plot.show(undefined);
  plots.clear();
}

matchMedia('(prefers-color-scheme: dark)').addEventListener('change', () => plots.forEach((plot) => plot.show(plot.figure)));
