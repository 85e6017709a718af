/** The one Fortran module that stands for all of AMRVAC's. */

import { gasQuantities, requests, routines, tasks } from '../protocol.ts';
import { expanded } from '../source/lasy.ts';
import { outlineOf } from '../source/scopes.ts';
import { blockDeclarations, blockRoutines } from './blocks.ts';
import { boundaryRoutines } from './boundary.ts';
import { derivativeDeclarations, derivativeRoutines } from './derivatives.ts';
import { driftAndWindRoutines } from './drifts-and-winds.ts';
import { hookCalls } from './hook-calls.ts';
import { hookDeclarations } from './hooks.ts';
import { mpiDeclarations, mpiRoutines } from './mpi.ts';
import { otherPhysicsDeclarations, otherPhysicsRoutines } from './other-physics.ts';
import { particleDeclarations, particleRoutines } from './particles.ts';
import { pointDeclarations, pointRoutines } from './points.ts';
import { radiationDeclarations, radiationRoutines } from './radiation.ts';
import { randomDeclarations, randomRoutines } from './random.ts';
import { amrvacRoutines } from './routines.ts';
import { solarDeclarations, solarRoutines } from './solar.ts';
import { tableRoutines } from './tables.ts';
import { taskRoutines } from './tasks.ts';
import { declarationOf, fixedDeclarations, ofEachDust, variablesFor } from './variables.ts';
import { wholeMeshRoutines } from './whole-mesh.ts';

export const supportModule = 'alfven_support';

/** AMRVAC's modules that a set-up may use. Whatever it takes from one that is not built is refused by its own name. */
export const moduleNames: readonly string[] = [
  'mpi',
  ...['rho', 'nonlinear', 'hd', 'mhd', 'rhd', 'rd', 'ard', 'twofl', 'mf', 'srhd'].flatMap((physics) => [
    `mod_${physics}`,
    `mod_${physics}_phys`,
  ]),
  ...`afld amrvac basic_types bc_data cak_force comm_lib connectivity constants constrained_transport dust fld forest functions_bfield geometry
    ghostcells_update global_parameters gravity init_datafromfile initialize input_output interpolation kdv lfff lookup_table multigrid_coupling
    particle_base particles physicaldata random pfss physics point_searching radiative_cooling rbsl rotating_frame small_values solar_atmosphere tdfluxrope thermal_conduction
    thermal_emission trace_field usr_methods variables viscosity`
    .split(/\s+/)
    .map((name) => `mod_${name}`),
];

const constants = (stem: string, numbers: Readonly<Record<string, number>>): string =>
  Object.entries(numbers)
    .map(([name, number]) => `integer, parameter :: alf_${stem}${name} = ${number}`)
    .join('\n');

const entryDeclarations = `
interface
  integer(4) function setjmp(mark) bind(C, name='_setjmp')
    integer(8) :: mark(*)
  end function
  subroutine longjmp(mark, value) bind(C, name='_longjmp')
    integer(8) :: mark(*)
    integer(4), value :: value
  end subroutine
  integer(4) function alf_answerer(request) bind(C)
    integer(4), value :: request
  end function
  subroutine alf_real_write(statement) bind(C, name='__real__gfortran_st_write')
    integer(4) :: statement(2)
  end subroutine
end interface
private :: setjmp, longjmp, c_f_pointer, c_f_procpointer, c_funptr, c_loc, c_null_ptr
procedure(alf_answerer), pointer :: alf_answer => null()
integer(8) :: alf_marks(128,8)
integer :: alf_depth = 0, alf_nowhere = 0
`;

const entries = (names: readonly string[]): string => `
subroutine alf_connect(answerer, addresses) bind(C, name='alfven_connect')
  type(c_funptr), value :: answerer
  double precision :: addresses(*)
  call c_f_procpointer(answerer, alf_answer)
  open(newunit=alf_nowhere, file='/dev/null')
  call rng%set_seed([310952_8, 8948923749821_8])
  ${ofEachDust.map((name) => `${name} => alf_all_${name}`).join('\n')}
  ${names.map((name, k) => `addresses(${k + 1}) = dble(loc(${name}))`).join('\n')}
end subroutine

! Gives 1 if the task has come to its end.
recursive integer(4) function alf_call(task, igrid, register, boundaries, number) bind(C, name='alfven_call')
  integer(4), value :: task, igrid, register, boundaries, number
  alf_depth = alf_depth + 1
  call c_f_pointer(transfer(int(alf_heap_address, 8), c_null_ptr), alf_heap, [2_8**31])
  if (setjmp(alf_marks(1,alf_depth)) /= 0) then
    alf_call = 0
  else
    if (task < alf_task_describe) call alf_run_task(task, number)
    if (task == alf_task_describe) call alf_describe(igrid, number)
    if (task > alf_task_describe) call alf_enter(igrid, boundaries)
    if (task > alf_task_describe) call alf_block_task(task, register, number)
    alf_call = 1
  end if
  alf_depth = alf_depth - 1
end function

recursive subroutine alf_request(request)
  integer, intent(in) :: request
  if (alf_answer(request) /= 1) call longjmp(alf_marks(1,alf_depth), 1)
end subroutine

recursive subroutine initialize_amrvac()
  call alf_request(alf_request_initialize)
end subroutine

! The runtime library calls this after a stop or an error, and would otherwise end the whole process.
subroutine alf_exit(status) bind(C, name='exit')
  integer(4), value :: status
  call longjmp(alf_marks(1,alf_depth), 1)
end subroutine

! Sends what is printed to the unit alf_terminal or, if that is negative, nowhere.
recursive subroutine alf_write(statement) bind(C, name='__wrap__gfortran_st_write')
  integer(4) :: statement(2)
  if (statement(2) == 6) statement(2) = merge(alf_nowhere, alf_terminal, alf_terminal < 0)
  call alf_real_write(statement)
end subroutine
`;

/** In LASY. */
function lasyParts(dimensions: number, hasShortPayload: boolean): string[] {
  const variables = variablesFor(dimensions);
  return [
    `module ${supportModule}`,
    'use iso_c_binding, only: c_f_pointer, c_f_procpointer, c_funptr, c_loc, c_null_ptr',
    'implicit none',
    constants('task_', tasks),
    constants('request_', requests),
    constants('gas_', gasQuantities),
    constants('', routines),
    fixedDeclarations,
    ...variables.map(declarationOf),
    mpiDeclarations,
    solarDeclarations,
    radiationDeclarations,
    blockDeclarations,
    pointDeclarations,
    randomDeclarations,
    particleDeclarations,
    hookDeclarations(hasShortPayload),
    derivativeDeclarations,
    otherPhysicsDeclarations,
    entryDeclarations,
    'contains',
    entries(variables.map(({ name }) => name)),
    blockRoutines,
    taskRoutines,
    hookCalls,
    boundaryRoutines,
    amrvacRoutines,
    derivativeRoutines,
    wholeMeshRoutines,
    driftAndWindRoutines,
    otherPhysicsRoutines,
    solarRoutines,
    radiationRoutines,
    pointRoutines,
    tableRoutines,
    randomRoutines,
    particleRoutines(hasShortPayload),
  ];
}

/** The module's Fortran, and the names that it offers, in lower case. */
export interface Support {
  readonly text: string;
  readonly names: readonly string[];
}

export function supportFor(dimensions: number, hasShortPayload: boolean): Support {
  const [lines, ofMpi] = [lasyParts(dimensions, hasShortPayload).join('\n'), mpiRoutines].map((part) =>
    expanded(part, supportModule, dimensions),
  );
  const { declared } = outlineOf([...lines, ...ofMpi]).scopes[1];
  return {
    text: `${lines.map(({ text }) => text).join('\n')}\n${mpiRoutines}\nend module\n`,
    names: [...declared].filter((name) => !/^(setjmp|longjmp)$/.test(name)),
  };
}
