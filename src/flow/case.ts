import type { CellMesh } from '../formats/cell-mesh.ts';
import { listedFaces } from '../formats/cell-mesh.ts';
import type { Vector } from '../maths/vector.ts';
import { range } from '../maths/vector.ts';
import type { Notify } from '../parameters/errors.ts';
import { excerpt, faultless } from '../parameters/errors.ts';
import type { Settings } from '../parameters/settings.ts';
import { didYouMean } from '../parameters/spelling.ts';
import { noticeIdle } from '../parameters/sweeps.ts';
import { springsFault } from './fitting/springs.ts';
import { resultsOf } from './gas.ts';
import { gasOf } from './gases.ts';
import type { Faces } from './mesh/faces.ts';
import { facesOf } from './mesh/faces.ts';
import { cellHolding } from './mesh/geometry.ts';
import { joined } from './mesh/periodic.ts';
import type { BoundaryKind, FlowValues } from './parameters.ts';
import { boundaryKinds } from './parameters.ts';

/** A flow's parameters checked against each other and against its mesh. */

export interface FlowCase {
  readonly values: FlowValues;
  readonly mesh: CellMesh;
  readonly faces: Faces;
  /** For each of the mesh's boundaries. */
  readonly kinds: readonly BoundaryKind[];
  readonly probes: readonly Vector[];
  /** Of the final mesh's file, which must not replace the one that was read. */
  readonly meshEnding: string;
}

const stillClock = { time: 0, fastestSignal: 0 };

export const resultNames = (values: FlowValues, dimensions: number): string[] => {
  const gas = gasOf(values, dimensions, stillClock);
  return Object.keys(resultsOf(gas, gas.fluid.variables.pack({}), [0, 0, 0]));
};

export function checkChannel(settings: Settings): void {
  const { channel_x, channel_floor, channel_top } = settings.values<FlowValues>();
  const bends = channel_x.filter(Number.isFinite);
  if (bends.length === 0) throw settings.error("&flow_list needs a mesh, such as mesh = 'body.msh', or a channel_x.");
  if (bends.length < 2 || bends.some((x, k) => x !== channel_x[k] || x <= bends[k - 1]))
    throw settings.error('channel_x needs two or more rising numbers.', 'channel_x');
  if (bends.some((_, k) => channel_floor[k] >= channel_top))
    throw settings.error('channel_floor must stay below channel_top.', 'channel_floor', 'channel_top');
}

/** A face may be in several groups. A group needs a type only if some of its faces have none otherwise. */
function typedBoundaries(
  settings: Settings,
  values: FlowValues,
  mesh: CellMesh,
): { mesh: CellMesh; kinds: BoundaryKind[] } {
  const { boundaries } = mesh;
  const names = boundaries.map(({ name }) => name.toLowerCase());
  for (const key of ['boundary_name', 'sliding'] as const) {
    const stranger = values[key].find((name) => name !== '' && !names.includes(name.toLowerCase()));
    if (stranger !== undefined)
      throw settings.error(
        `the mesh has no boundary ${excerpt(stranger)}.${didYouMean(stranger, names)} It has ${names.map(excerpt).join(', ')}.`,
        key,
      );
  }
  if (values.boundary_name.some((name, k) => (name !== '') !== (settings.originOf('boundary_type', k) !== undefined)))
    throw settings.error(
      'boundary_name and boundary_type need the same number of entries.',
      'boundary_type',
      'boundary_name',
    );
  const kinds = names.map((name) => {
    const listed = values.boundary_name.findIndex((given) => given.toLowerCase() === name);
    const type = listed >= 0 ? values.boundary_type[listed] : name;
    const wall = values.viscous ? 'no_slip' : 'slip';
    return type === 'wall' ? wall : boundaryKinds.find((known) => known === type);
  });
  const keysOf = (k: number): string[] => listedFaces(mesh, boundaries[k].faces).map((face) => `${face.sort()}`);
  const [owners, typed] = [new Map<string, number>(), range(names.length).filter((k) => kinds[k])];
  for (const k of typed)
    for (const key of keysOf(k)) {
      const other = owners.get(key) ?? k;
      if (kinds[other] !== kinds[k])
        throw settings.error(
          `the boundaries ${excerpt(names[other])} and ${excerpt(names[k])} share faces, but differ in type.`,
          'boundary_type',
          'mesh',
        );
      owners.set(key, other);
    }
  const bare = names.find((_, k) => !kinds[k] && keysOf(k).some((key) => !owners.has(key)));
  if (bare !== undefined)
    throw settings.error(
      `the mesh's boundary ${excerpt(bare)} has no type. List it in boundary_name, with a boundary_type: ${boundaryKinds.join(', ')}.`,
      'mesh',
    );
  return {
    mesh: { ...mesh, boundaries: typed.map((k) => boundaries[k]) },
    kinds: kinds.filter((kind) => kind !== undefined),
  };
}

/** The faces, with those of periodic boundaries joined. */
function joinedFaces(
  settings: Settings,
  values: FlowValues,
  mesh: CellMesh,
  kinds: readonly BoundaryKind[],
  file: string,
): Faces {
  const names = mesh.boundaries.map(({ name }) => name.toLowerCase());
  const placeOf = (k: number): number => values.boundary_name.findIndex((name) => name.toLowerCase() === names[k]);
  const periodic = range(kinds.length)
    .filter((k) => kinds[k] === 'periodic')
    .sort((a, b) => placeOf(a) - placeOf(b));
  const refuse = (cause: string): never => {
    throw settings.error(`${cause}.`, 'boundary_type', 'mesh');
  };
  if (periodic.length % 2 === 1) refuse('periodic boundaries come in pairs: give each side a name of its own');
  if (values.sliding.some((name) => kinds[names.indexOf(name.toLowerCase())] === 'periodic'))
    refuse('nodes cannot be sliding on a periodic boundary');
  const pairs = range(periodic.length / 2).map((pair) => periodic.slice(2 * pair, 2 * pair + 2));
  const faces = joined(mesh, facesOf(mesh, file), pairs, refuse);
  if (values.axisymmetric && faces.periods.some(({ shift: [x, y] }) => Math.abs(y) > 1e-6 * Math.abs(x)))
    refuse('an axisymmetric flow can be periodic only along its axis');
  return faces;
}

function probesOf(settings: Settings, { probe }: FlowValues, mesh: CellMesh): Vector[] {
  const count = Math.ceil((probe.findLastIndex(Number.isFinite) + 1) / 3);
  return range(count).map((n) => {
    const point = probe.slice(3 * n, 3 * n + mesh.dimensions);
    if (!point.every(Number.isFinite))
      throw settings.error(`probe(:,${n + 1}) needs ${mesh.dimensions} coordinates.`, 'probe');
    if (cellHolding(mesh, point) < 0)
      throw settings.error(`probe ${n + 1}, at (${point.join(', ')}), lies outside the mesh.`, 'probe');
    return point;
  });
}

export function flowCaseOf(settings: Settings, whole: CellMesh, file: string, notify: Notify): FlowCase {
  const given = settings.values<FlowValues>();
  const { mesh, kinds } = typedBoundaries(settings, given, whole);
  const names = resultNames(given, mesh.dimensions);
  const monitor = names.find((name) => name.toLowerCase() === given.monitor.toLowerCase());
  if (!monitor)
    throw settings.error(
      `there is no monitor ${excerpt(given.monitor)}.${didYouMean(given.monitor, names)} There are ${names.join(', ')}.`,
      'monitor',
    );
  const values = { ...given, monitor };
  const faces = joinedFaces(settings, values, mesh, kinds, file);
  const [isReacting, isTurbulent] = [values.gas === 'nitrogen' || values.gas === 'air', values.turbulence !== 'none'];
  const unfitting = springsFault(values.springs, mesh);
  const [isPlane, isMagnetic, isPerfect] = [mesh.dimensions === 2, values.gas === 'mhd', values.gas === 'perfect'];
  const states = [values.inflow_density, values.inflow_pressure, values.inflow_temperature].filter(
    Number.isFinite,
  ).length;
  const needsInflow =
    values.initial === 'inflow' ||
    kinds.includes('inlet') ||
    kinds.includes('far_field') ||
    kinds.includes('total_inlet') ||
    isTurbulent ||
    values.sutherland_temperature < Infinity;
  const faults: [boolean, string, ...string[]][] = [
    [
      needsInflow && states !== 2,
      'give exactly two of inflow_density, inflow_pressure and inflow_temperature',
      'inflow_temperature',
      'inflow_density',
      'inflow_pressure',
    ],
    [
      isPlane && !isMagnetic && values.inflow_velocity[2] !== 0,
      'on a 2D mesh inflow_velocity has two components',
      'inflow_velocity',
    ],
    [
      values.axisymmetric && (!isPlane || isMagnetic),
      "axisymmetric needs a 2D mesh, and a gas other than 'mhd'",
      'axisymmetric',
    ],
    [
      values.axisymmetric && mesh.cells.some((node) => mesh.nodes[3 * node + 1] < -1e-12),
      'an axisymmetric mesh must lie at y ≥ 0',
      'axisymmetric',
    ],
    [values.viscous && isMagnetic, "viscous does not go with gas = 'mhd'", 'viscous'],
    [
      values.viscous && isPerfect && values.viscosity === Infinity,
      'a viscous perfect gas needs a viscosity',
      'viscous',
    ],
    [!values.viscous && kinds.includes('no_slip'), "a 'no_slip' boundary needs viscous = T", 'boundary_type', 'mesh'],
    [
      kinds.includes('planet') && values.planet_density + values.planet_pressure === Infinity,
      "a 'planet' boundary needs planet_density and planet_pressure",
      'boundary_type',
      'mesh',
    ],
    [values.dipole.some(Boolean) && (!isMagnetic || isPlane), "dipole needs gas = 'mhd' and a 3D mesh", 'dipole'],
    [values.flux === 'hlld' && !isMagnetic, "flux = 'hlld' needs gas = 'mhd'", 'flux'],
    [!values.steady && values.time_max === Infinity, 'steady = F needs a time_max', 'steady'],
    [values.min_per > values.max_per, 'min_per must not exceed max_per', 'min_per', 'max_per'],
    [unfitting !== undefined, `${unfitting}`, 'springs'],
    [kinds.includes('total_inlet') && !isPerfect, "a 'total_inlet' needs gas = 'perfect'", 'gas'],
    [
      values.steady &&
        kinds.includes('total_inlet') &&
        values.outlet_pressure > values.total_pressure &&
        values.outlet_pressure < Infinity,
      "outlet_pressure exceeds total_pressure, but gas cannot leave by a 'total_inlet'",
      'outlet_pressure',
    ],
    [
      isTurbulent && !(isPerfect && kinds.includes('no_slip')),
      "turbulence needs gas = 'perfect', viscous = T and a 'no_slip' wall",
      'turbulence',
    ],
  ];
  faultless((found) => {
    for (const [holds, message, ...keys] of faults) if (holds) found.add(settings.error(`${message}.`, ...keys));
  });
  noticeIdle(
    settings,
    [
      [values.mesh !== '', 'a run without mesh', 'channel_x'],
      [!/\.geo$/i.test(values.mesh), 'a .geo file as mesh', 'mesh_size'],
      [isReacting, "a gas other than 'nitrogen' or 'air'", 'gamma', 'gas_constant'],
      [!isReacting, "gas = 'nitrogen' or 'air'", 'reacting', 'inflow_vibration_temperature'],
      [values.gas !== 'nitrogen', "gas = 'nitrogen'", 'inflow_atoms'],
      [!isTurbulent, 'turbulence', 'turbulent_prandtl', 'inflow_turbulence'],
      [!kinds.includes('total_inlet'), "a 'total_inlet' boundary", 'total_pressure', 'total_temperature'],
      [isPlane, 'a 3D mesh', 'lift_axis'],
      [!values.springs.endsWith('torsional'), 'torsional or semi-torsional springs', 'torsion_p'],
      [values.springs !== 'ortho_semi_torsional', "springs = 'ortho_semi_torsional'", 'ortho_a', 'ortho_b'],
      [!isMagnetic, "gas = 'mhd'", 'inflow_field', 'cleaning_speed'],
      [
        !(values.viscous && isPerfect),
        'viscous = T in a perfect gas',
        'viscosity',
        'sutherland_temperature',
        'prandtl',
      ],
      [!kinds.includes('no_slip'), "a 'no_slip' boundary", 'wall_temperature'],
      [!kinds.includes('planet'), "a 'planet' boundary", 'planet_density', 'planet_pressure'],
      [!kinds.includes('outlet') && !kinds.includes('far_field'), 'an outlet', 'outlet_pressure'],
      [values.steady, 'steady = F', 'time_max', 'courantpar', 'dtsave', 'stop_time'],
      [
        !values.steady,
        'steady = T',
        'residual_orders',
        'cfl',
        'newton_cfl',
        'cfl_start',
        'relaxation',
        'first_order_iterations',
        'limiter_freeze',
      ],
      [values.rsi_tolerance === 0, 'an rsi_tolerance', 'rsi_trigger'],
      [
        !settings.originOf('springs'),
        'springs',
        'monitor',
        'process_rate',
        'min_per',
        'max_per',
        'omega',
        'max_moves',
        'sliding',
      ],
    ],
    notify,
  );
  return { values, mesh, faces, kinds, probes: probesOf(settings, values, mesh), meshEnding: '.msh' };
}
