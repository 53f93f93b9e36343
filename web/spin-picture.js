/** Draws one layer of spins in the lattice's own shape. */
import { h } from './dom.js';

const FEW_COLOURS = ['#0072b2', '#56b4e9', '#e69f00', '#f0e442'];
const ROOT_3 = Math.sqrt(3);
/** With more sites than these, a site is too small for its shape to show. */
const MOST_POLYGONS = 20000;
const POLYGON_PIXELS = 720;
const MOST_IN_LEGEND = 16;

/**
 * How the rows of a lattice are laid out as pixels: those across a site, those by which each row is shifted from the next,
 * and a pixel's width over its height.
 * @type {Record<string, {across: number, shift: number, shape: number}>}
 */
const BRICKS = {
  square: { across: 1, shift: 0, shape: 1 },
  triangular: { across: 2, shift: 1, shape: 1 / ROOT_3 },
  honeycomb: { across: 1, shift: 1, shape: 1 / ROOT_3 },
};

/** A regular polygon with a corner at the angle `turn`. @param {number} x @param {number} y @param {number} count @param {number} turn */
const polygon = (x, y, count, turn) => Array.from({ length: count }, (_, i) => turn + 2 * Math.PI * i / count)
  .map((angle) => [x + Math.cos(angle) / ROOT_3, y + Math.sin(angle) / ROOT_3]);

/**
 * The corners of the tile of a site, which shares an edge with each of its neighbours and with no other site.
 * @type {Record<string, (column: number, row: number) => number[][]>}
 */
const TILES = {
  triangular: (column, row) => polygon(column - row / 2, row * ROOT_3 / 2, 6, Math.PI / 2),
  honeycomb: (column, row) => polygon((column - row) / 2, (row + column % 2 / 3) * ROOT_3 / 2, 3, column % 2 ? -Math.PI / 2 : Math.PI / 2),
};

/** @param {number} width @param {number} height @param {number} shape a pixel's width over its height */
function canvasOf(width, height, shape) {
  const canvas = h('canvas', { className: 'spins', width, height, role: 'img', ariaLabel: 'The spin configuration' });
  canvas.style.setProperty('--shape', String(shape * canvas.width / canvas.height));
  return { canvas, context: /** @type {CanvasRenderingContext2D} */ (canvas.getContext('2d')) };
}

/** @param {string[][]} colours @param {string} lattice */
function drawBricks(colours, lattice) {
  const { across, shift, shape } = BRICKS[lattice] ?? BRICKS.square;
  const { canvas, context } = canvasOf(across * colours[0].length + shift * (colours.length - 1), colours.length, shape);
  colours.forEach((row, y) => row.forEach((colour, x) => {
    context.fillStyle = colour;
    context.fillRect(across * x + shift * (colours.length - 1 - y), y, across, 1);
  }));
  return canvas;
}

/** @param {string[][]} colours @param {string} lattice */
function drawTiles(colours, lattice) {
  const tile = TILES[lattice];
  const outermost = [0, colours.length - 1].flatMap((row) => [0, colours[0].length - 1].flatMap((column) => tile(column, row)));
  const [[left, width], [top, height]] = [0, 1].map((axis) => outermost.map((corner) => corner[axis]))
    .map((places) => [Math.min(...places), Math.max(...places) - Math.min(...places)]);
  const scale = POLYGON_PIXELS / Math.max(width, height);
  const { canvas, context } = canvasOf(Math.ceil(scale * width), Math.ceil(scale * height), 1);
  canvas.style.imageRendering = 'auto';
  colours.forEach((row, y) => row.forEach((colour, x) => {
    // The outline closes the hairline that smoothing leaves between two tiles.
    context.fillStyle = context.strokeStyle = colour;
    context.beginPath();
    for (const [across, down] of tile(x, y)) context.lineTo(scale * (across - left), scale * (down - top));
    context.closePath();
    context.fill();
    context.stroke();
  }));
  return canvas;
}

/** @param {number} state @param {number} count */
function colourOf(state, count) {
  if (count <= FEW_COLOURS.length) return FEW_COLOURS[count === 2 ? 2 * state : state];
  return `hsl(${210 + state * 137.508} ${55 + state * 7 % 30}% ${30 + state * 17 % 50}%)`;
}

/**
 * Returns the picture, and the entries of its legend.
 * @param {Spins} spins @param {string} lattice @param {string} only `sigma` or `tau`, or nothing for both together
 */
export function spinPicture({ sigma, tau, q, r, stride }, lattice, only) {
  const fields = [{ name: 'sigma', letter: 'σ', rows: sigma, states: q }, ...tau ? [{ name: 'tau', letter: 'τ', rows: tau, states: r }] : []]
    .filter(({ name }) => !tau || !only || name === only);
  const count = fields.reduce((product, { states }) => product * states, 1);
  const palette = Array.from({ length: count }, (_, state) => colourOf(state, count));
  const colours = sigma.map((row, y) => row.map((_, x) =>
    palette[fields.reduce((state, { rows, states }) => state * states + (states === 2 ? Number(rows[y][x] < 0) : rows[y][x]), 0)]));
  const hasTiles = lattice in TILES && stride === 1 && sigma.length * sigma[0].length <= MOST_POLYGONS;
  const labels = count > MOST_IN_LEGEND ? [] : fields.reduce((before, { letter, states }) => before.flatMap((label) =>
    Array.from({ length: states }, (_, state) => `${label} ${letter}${states === 2 ? '+−'[state] : ` = ${state}`}`)), ['']);
  const legend = labels.map((label, state) => {
    const swatch = h('span', 'swatch');
    swatch.style.background = palette[state];
    return h('span', {}, swatch, label.trim());
  });
  return { canvas: (hasTiles ? drawTiles : drawBricks)(colours, lattice), legend };
}
