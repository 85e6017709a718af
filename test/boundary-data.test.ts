import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { amrvacFolder, compiler, printedIn, runSetUp, uniformGas } from './support/fortran.ts';
import { alfven, cellsOf, mesh, parText, prepare, quick, runIn } from './support/run.ts';

const table = `# vtk DataFile Version 2.0
1 + y + 2t
ASCII
DATASET STRUCTURED_POINTS
DIMENSIONS 2 2 1
SPACING 3 3 1
ORIGIN -1 -1 0
POINT_DATA 4
SCALARS rho double 1
LOOKUP_TABLE default
-2 1
4 7
`;

function folderWith(text) {
  const values = { ...mesh([0, 1, 32, 8, ['bc_data', 'cont']], [0, 1, 16, 8, 'cont']), time_max: 0.5 };
  const groups = "&rho_list rho_v = 1, 0 /\n&bd_list boundary_data_file_name = 'inflow.vtk' /\n";
  const problem = "{ physics: 'rho', initial: ({ x1, x2 }) => ({ rho: 1 + x2 - 2 * x1 }) }";
  const folder = prepare(problem, parText({ ...values, time_stepper: 'threestep' }) + groups);
  writeFileSync(join(folder, 'inflow.vtk'), text);
  return folder;
}

test('what a table gives on a boundary flows in, also from a large file', async () => {
  const cells = cellsOf((await runIn(folderWith(table.replaceAll('\n', '\r\n') + ' '.repeat(2 ** 21)))).open());
  // The ghost cells have no slope, so the inflow may be off by what changes across half a cell.
  for (const { x, get } of cells.filter(({ x }) => x[0] < 0.3))
    expect(Math.abs(get('rho') - (2 + x[1] - 2 * x[0]))).toBeLessThan(1 / 32);
}, 60_000);

test.each([
  ['4 7', '4', 'needs 4 numbers, not 3'],
  ['4 7', '4 x', 'which is not a number'],
  ['ASCII', 'BINARY', 'is not a VTK file with'],
])(
  'a table with %s turned into %s is refused',
  async (good, bad, message) => {
    const { status, stderr } = await alfven(folderWith(table.replace(good, bad)), quick);
    expect([status, stderr]).toEqual([2, expect.stringContaining(message)]);
  },
  60_000,
);

test.skipIf(!compiler)(
  "bc_icarus takes primitive variables from the table, and then calls the set-up's hook",
  async () => {
    const source = uniformGas({
      top: 'use mod_bc_data\nuse mod_lookup_table',
      start: 'usr_special_bc => denser',
      each: 'w(ixO^S,mom(1)) = 5.d0',
      more: `subroutine denser(qt, ixI^L, ixO^L, iB, w, x)
      integer, intent(in) :: ixI^L, ixO^L, iB
      double precision, intent(in) :: qt, x(ixI^S,1:ndim)
      double precision, intent(inout) :: w(ixI^S,1:nw)
      if (it == 0) print *, 'points =', lt_3d(1)%n_points
      call hd_to_primitive(ixI^L, ixO^L, w, x)
      w(ixO^S,rho_) = 3.d0 * w(ixO^S,rho_)
      call hd_to_conserved(ixI^L, ixO^L, w, x)
    end subroutine`,
    });
    const columns = [2, 6, 0.5].map((value) => `SCALARS q double 1\nLOOKUP_TABLE default\n${`${value} `.repeat(4)}\n`);
    const values = {
      ...{ ...mesh([0, 1, 16, 8, 'cont'], [0, 1, 8, 8]), time_max: 1, hd_n_tracer: 1 },
      ...{ typeboundary_min1: ['bc_icarus', 'bc_icarus', 'asymm', 'bc_icarus'], boundary_data_file_name: 'wind.vtk' },
      ...{ interp_phy_first_row: false, boundary_data_primitive: true },
    };
    const files = { 'wind.vtk': table.split('SCALARS')[0] + columns.join('') };
    const { open, stderr } = await runSetUp(amrvacFolder(source, values, files));
    expect(printedIn(stderr).points).toEqual([2, 2, 1]);
    expect(['rho', 'v1', 'p'].map(cellsOf(open())[3].get)).toEqual([6, 6, 0.5].map((q) => expect.closeTo(q, 6)));
  },
  300_000,
);
