/** The values of AMRVAC's global variables that follow from a set-up. */

import { type Axis, blocksAcross, boundOf, isUniform, levelWidth } from '../amr/domain.ts';
import { isOn } from '../engine/module.ts';
import { mostLevels, outputKinds } from '../engine/parameters/files.ts';
import type { RunSetup } from '../engine/setup/assembly.ts';
import { boundaryKey, type Geometry, tube } from '../engine/setup/geometry.ts';
import { range } from '../maths/vector.ts';
import { gasSwitches } from '../modules/background/switches.ts';
import { capacities } from '../parameters/schema.ts';
import { spitzerFactor } from '../physics/fluid/conductivity.ts';
import { cadenceOf } from '../simulation/output/schedule.ts';
import type { Fortran } from './library.ts';
import { tasks } from './protocol.ts';
import { writeRadiation } from './radiation.ts';

export function writeGeometry(fortran: Fortran, geometry: Geometry): void {
  const { system, components } = geometry;
  const ndir = components ?? fortran.program.dimensions;
  const third = ndir === 3 ? 3 : -1;
  const [coordinate, r_, phi_, z_] = {
    Cartesian: [geometry === tube ? 4 : 0, -1, -1, -1],
    cylindrical: [2, 1, third, 2],
    polar: [2, 1, 2, third],
    spherical: [3, 1, third, -1],
  }[system];
  fortran.writeAll({ ndir, coordinate, r_, phi_, z_ });
}

/** The variables and their indices, and the units. */
export function writePhysics(fortran: Fortran, setup: RunSetup): void {
  const { parameters: p, geometry, problem } = setup;
  const modules = setup.modules.filter((module) => isOn(module, p));
  const { equations, fluid } = setup.physics.create(setup, modules, { time: 0, fastestSignal: 1 });
  const stored = modules.flatMap((module) => module.storedNames?.(p) ?? []);
  const [names, is] = [
    [...equations.conservedNames, ...stored],
    (key: string): boolean => Boolean(Reflect.get(p, key)),
  ];
  const index = (name: string): number => (names.includes(name) ? names.indexOf(name) + 1 : -1);
  const all = (pattern: RegExp): number[] => names.filter((name) => pattern.test(name)).map(index);
  const dustMomenta = all(/^rhod\d+$/).flatMap((_, k) => all(new RegExp(`^m\\dd${k + 1}$`)));
  const lists = [all(/^m\d$/), all(/^b\d$/), all(/^trc\d+$/), all(/^rhod\d+$/), dustMomenta];
  const ends = lists.map((_, k) => lists.length + lists.slice(0, k + 1).flat().length);
  const [hasTrac, isStaggered] = [is(`${problem.physics}_trac`), equations.induction?.isStaggered ?? false];
  const split = Object.values(gasSwitches).filter(is);
  const equilibria = Object.values(gasSwitches).map((key) => [
    `${key.slice('has_'.length)}_`,
    split.indexOf(key) + 1 || -1,
  ]);
  const ownIndices = 'Te q rho_c rho_n e_c e_n xi lfac gcak1 gcak2 gcak3'
    .split(' ')
    .map((name) => [`${name}_`, index(name)]);
  const [e_, eaux_] = [Math.max(index('e'), index('e_c')), index('eaux')];
  fortran.writeAll({
    ...Object.fromEntries(['nwflux', 'nwgc'].map((name) => [name, equations.conservedNames.length])),
    nwfluxbc: equations.conservedNames.filter((name) => !/^(psi|trc\d+|eaux_c)$/.test(name)).length,
    ...Object.fromEntries([...equilibria, ...ownIndices]),
    ...{ nw: names.length, nwaux: stored.length, d_: 1, fdf_: index('fdfac') },
    ...{ rho_: 1, iw_rho: 1, e_, p_: e_, iw_e: e_, psi_: index('psi'), eaux_, paux_: eaux_, iw_eaux: eaux_ },
    ...{ iw_equi_rho: equilibria[0][1], iw_equi_p: equilibria[1][1], number_equi_vars: split.length },
    ...{ phys_trac: hasTrac, nw_extra: Number(hasTrac), Tcoff_: hasTrac ? 1 : -1, iw_tcoff: hasTrac ? 1 : -1 },
    phys_trac_type: Reflect.get(p, `${problem.physics}_trac_type`) ?? 1,
    ...{ u_: 1, v_: index('v'), w_: index('w'), iw_phi: index('phi') },
    ...{ r_e: index('r_e'), iw_r_e: index('r_e'), i_diff_mg: index('D') },
    cons_wnames: names,
    prim_wnames: [...equations.primitiveNames, ...stored],
    nws: isStaggered ? geometry.dimensions : 0,
    stagger_grid: isStaggered,
    [`${problem.physics}_glm`]: names.includes('psi'),
    use_particles: is(`${problem.physics}_particles`),
    physics_type: problem.physics,
    phys_energy: e_ > 0,
    phys_total_energy: e_ > 0 && Boolean(fluid?.holds.kinetic && fluid.holds.magnetic),
    phys_internal_e: is('mhd_internal_e'),
    phys_solve_eaux: eaux_ > 0,
  });
  fortran.arguments.set([...ends, ...lists.flat()]);
  fortran.call(tasks.set_indices);
  if (!fluid) return;
  if (problem.physics === 'rhd') writeRadiation(fortran, p);
  const vacuum = p.unit_magneticfield ** 2 / p.unit_pressure;
  const charge = (p.unit_magneticfield * p.unit_length ** 2) / (p.unit_velocity * vacuum);
  fortran.writeAll({
    phys_gamma: p.gamma,
    'tc_fl%tc_k_para': Reflect.get(p, 'tc_k_para') || spitzerFactor(p),
    'tc_fl%tc_k_perp': Reflect.get(p, 'tc_k_perp'),
    RR: p.gasConstant,
    c_norm: p.lightSpeed,
    unit_mass: p.unit_density * p.unit_length ** 3,
    unit_charge: charge * (p.SI_unit ? 1 : p.lightSpeed * p.unit_velocity),
  });
}

/** Set-ups see `dtsave_dat` and its like in the arrays. */
export function writeSaves(fortran: Fortran, { parameters: p }: RunSetup): void {
  const cadences = outputKinds.map((kind) => cadenceOf(p, kind));
  fortran.writeAll({
    dtsave: cadences.map(({ interval }) => interval),
    ditsave: cadences.map(({ stepsBetween }) => stepsBetween),
    tsavestart: cadences.map(({ firstTime }) => firstTime),
  });
  const listed = outputKinds.flatMap((kind) => p[`tsave_${kind}`]);
  fortran.write(
    'tsave',
    listed.map((time, k) => (time < Infinity ? time : p.tsave[k])),
  );
}

const boundaryCodes = [
  'special',
  'cont',
  'symm',
  'asymm',
  'periodic',
  'aperiodic',
  'noinflow',
  'bc_data',
  'character',
  'bc_icarus',
];

/** For each level from 0 on. Under `symm`, the first cell is the innermost one that is stretched. */
function stretchingOf(axis: Axis): Record<'qstretch' | 'dxfirst' | 'dxmid', number>[] {
  const { stretch, ratio, stretchedCells } = axis;
  const first = stretch === 'symm' ? stretchedCells - 1 : 0;
  const width = boundOf(axis, 1, first + 1) - boundOf(axis, 1, first);
  return range(mostLevels + 1).map((level) => {
    if (stretch === 'none') return { qstretch: 0, dxfirst: 0, dxmid: 0 };
    const share = 2 ** (1 - level);
    const ofFirst = ratio === 1 ? share : Math.expm1(share * Math.log(ratio)) / (ratio - 1);
    return { qstretch: ratio ** share, dxfirst: width * ofFirst, dxmid: stretch === 'symm' ? width * share : 0 };
  });
}

export function writeMesh(fortran: Fortran, { domain, parameters }: RunSetup): void {
  const { axes, pole, system } = domain;
  const levels = range(mostLevels).map((k) => k + 1);
  const isStretched = axes.map(({ stretch }) => stretch !== 'none');
  for (const [a, axis] of axes.entries()) {
    fortran.write(
      `ng${a + 1}`,
      levels.map((level) => blocksAcross(axis, level)),
    );
    fortran.write(
      `dg${a + 1}`,
      levels.map((level) => axis.blockCells * levelWidth(axis, level)),
    );
  }
  const stretching = axes.flatMap(stretchingOf);
  for (const name of ['qstretch', 'dxfirst', 'dxmid'] as const)
    fortran.write(
      name,
      stretching.map((level) => level[name]),
    );
  const codes = (axis: number, side: number): number[] =>
    range(capacities.variables).map((k) => boundaryCodes.indexOf(parameters[boundaryKey(axis, side)][k]) + 1);
  const typeboundary = axes.flatMap((_, a) => [...codes(a, 0), ...codes(a, 1)]);
  const variables = fortran.one('nwflux');
  let columns = 0;
  fortran.writeAll({
    typeboundary,
    bc_data_ix: typeboundary.map((code, k) =>
      boundaryCodes[code - 1]?.startsWith('bc_') && k % capacities.variables < variables ? ++columns : -1,
    ),
    dx: levels.flatMap((level) => axes.map((axis) => levelWidth(axis, level))),
    slab: system === 'Cartesian' && !domain.crossSection,
    slab_uniform: isUniform(domain),
    stretched_dim: isStretched,
    qstretch_baselevel: axes.map(({ ratio }, a) => (isStretched[a] ? ratio : Infinity)),
    stretch_type: axes.map(({ stretch }) => ['none', 'uni', 'symm'].indexOf(stretch)),
    periodB: axes.map(({ periodic }) => periodic),
    poleB: axes.flatMap((_, a) => (pole?.axis === a ? pole.sides : [false, false])),
    ...(system === 'Cartesian' && !domain.crossSection && isStretched.includes(true) && { coordinate: 1 }),
  });
}
