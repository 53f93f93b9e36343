import assert from 'node:assert/strict';
import test from 'node:test';

import { csvFile } from '../../web/csv.js';
import { duration, scaled, withError } from '../../web/format.js';
import { modelName } from '../../web/spec-names.js';
import { catalogue, splitName, symbolText } from '../../web/symbols.js';

test('estimates show two digits of their error', () => {
  const cases = [[1668.42, 4.8, '1668.4(48)'], [0.5, 0.0996, '0.50(10)'], [-0.86034, 0.00065, '−0.86034(65)'],
    [196872.43, 3137.6, '196872(3138)'], [-1.4104e-21, 6.3e-24, '−1.4104(63)e−21'], [1.75, null, '1.75'], [null, null, '–']];
  for (const [value, error, text] of cases) assert.equal(withError({ value, error }), text);
});

test('sizes, times and symbols', () => {
  assert.deepEqual([scaled(0), scaled(1234567), duration(0.0204), duration(42.4), duration(7200)], ['0 ', '1.23 M', '0.02 s', '42 s', '2 h']);
  assert.deepEqual(splitName('specific_heat_sigma_tau'), ['specific_heat', 'sigma_tau']);
  catalogue.set('specific_heat', { symbol: 'C_H' });
  assert.equal(symbolText('specific_heat_omega'), 'C[H,ω]');
});

test('models read well, with a temperature or without', () => {
  const cases = [[{ ising: 1, temperature: 2.3 }, 'Ising, J = 1, T = 2.3'], [{ point: 'ising' }, 'Ising point'],
    [{ point: 'zf', temperature: 1.1 }, 'ZF point, T = 1.1'], [{ potts: 3, temperature: 0.5 }, '3-state Potts, T = 0.5'],
    [{ potts: 3, beta: 1 }, '3-state Potts, β = 1'], [{ J: 1, Jp: -1, K: 0, temperature: 2 }, 'J = 1, J′ = −1, K = 0, T = 2']];
  for (const [model, name] of cases) assert.equal(modelName(model), name);
});

test('CSV keeps every digit of a number, and no text runs as a formula', async () => {
  const rows = [[-1 / 3, 1e-300, null, NaN], ['=1+1', '-x', ' @y', 'a,"b"', 'χ']];
  assert.equal(await csvFile(rows).text(), `${-1 / 3},1e-300,,\n"'=1+1","'-x","' @y","a,""b""",χ\n`);
});
