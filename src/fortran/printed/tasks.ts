/** From the number of a task to its `usr_` hook. In LASY. */
import { blockNumbers, coefficientBits } from './hook-calls.ts';
import { hookNames } from './hooks.ts';

export const taskRoutines = `
recursive subroutine alf_run_task(task, number)
  integer, intent(in) :: task, number
  interface
    subroutine alf_usr_init() bind(C, name='alf_usr_init')
    end subroutine
  end interface
  select case (task)
  case (alf_task_start)
    call alf_usr_init()
  case (alf_task_add_par_file)
    if (.not. allocated(par_files)) allocate(par_files(0))
    par_files = [par_files, alf_text(:len(par_files))]
  case (alf_task_set_indices)
    call alf_set_indices(nint(alf_arguments))
  case (alf_task_find_hooks)
    ${hookNames.map((name, k) => `alf_has_hook(${k + 1}) = associated(${name})`).join('\n')}
  case (alf_task_set_parameters)
    call usr_set_parameters()
  case (alf_task_name_outputs)
    call usr_add_aux_names(alf_text)
  case (alf_task_size_blocks)
    call alf_size_blocks()
  case (alf_task_list_blocks)
    call alf_list_blocks(number)
  case (alf_task_field_at, alf_task_potential_at)
    call alf_at_point(task)
  case (alf_task_cross_section)
    call usr_set_surface(^D&1, ^D&1, alf_arguments(4:6), alf_arguments(7:9), alf_arguments(1:1), alf_arguments(2:2), alf_arguments(3:3))
  case (alf_task_particle:alf_task_particle_position)
    call alf_particle_task(task, number)
  case (alf_task_after_refine)
    call usr_after_refine((alf_regridded(1)), (alf_regridded(2)))
  case (alf_task_radiation_boundary)
    call alf_radiation_boundary(number)
  case (alf_task_improve)
    call usr_improve_initial_condition()
  case (alf_task_before_loop)
    call usr_before_main_loop()
  case (alf_task_process_global)
    call usr_process_global((it), (global_time))
  case (alf_task_advanced_global)
    call usr_process_adv_global((it), (global_time))
  case (alf_task_log)
    call usr_print_log()
  case (alf_task_analysis)
    call usr_write_analysis()
  case (alf_task_convert)
    call usr_special_convert(unitconvert)
  end select
  call flush()
end subroutine

! The times come as the first of alf_arguments.
recursive subroutine alf_block_task(task, register, number)
  integer, intent(in) :: task, register, number
  double precision :: qt, qdt, qtC
  integer :: igrid, level
  qt = alf_arguments(1); qdt = alf_arguments(2); qtC = alf_arguments(3)
  igrid = block%igrid; level = block%level
  select case (task)
  case (alf_task_store)
    call alf_store_if_changed(register, number)
    return
  case (alf_task_background)
    call alf_tabulate_background()
    return
  case (alf_task_corner_field)
    call alf_tabulate_corner_field()
    return
  case (alf_task_face_states)
    call alf_face_states(register, number, qt)
    return
  case (alf_task_source)
    call alf_source(register, qdt, qtC, qt)
    return
  case (alf_task_field_of_line)
    call alf_field_of_line()
    return
  case (alf_task_visit_point)
    call alf_visit_point(number, nint(qt), qdt)
    return
  case (alf_task_load_for_particles:)
    call alf_particle_block_task(task, register, number)
    return
  case (alf_task_transform)
    call alf_transform(register, number, int(qt, 8))
    return
  case (alf_task_electric_field)
    call alf_electric_field(qt, qdt)
    return
  case (alf_task_initial)
    block%w = 0d0
    ! As in AMRVAC, where set-ups with an equilibrium may leave it so.
    if (rho_c_ > 0) block%w(ixG^T,rho_c_) = 1d0
    if (stagger_grid) block%ws = 0d0
  case default
    call alf_load_block(register)
  end select

  select case (task)
  case (alf_task_load)
    if (number > 0) then
      igrids(number) = igrid; igrids_active(number) = igrid
    end if
  case (alf_task_boundary)
    call alf_boundary(register, number, qt)
  case (alf_task_before_stage)
    call alf_coefficients(number)
    if (btest(number, ${coefficientBits.drag})) call alf_tabulate_drag()
    ! The stage's kernel adds this rate, and must find none.
    if (alf_gain > 0) call alf_put(spread(0d0, 1, size(block%w)), ixG^LL, ixM^LL, nwflux, alf_slot + alf_gain)
  case (alf_task_time_step)
    call alf_coefficients(number)
    if (btest(number, ${coefficientBits.drag})) call alf_tabulate_stopping_time()
    qdt = bigdouble
    if (associated(usr_get_dt)) then
      if (alf_is_prepared()) call usr_get_dt(block%w, ixG^LL, ixM^LL, qdt, ^D&dxlevel(^D), block%x)
      call alf_set_number(${blockNumbers.timeStep}, qdt)
    end if
  case (alf_task_refinement)
    call alf_refinement(qt)
  case (alf_task_output)
    call alf_output()
  case default
    select case (task)
    case (alf_task_initial, alf_task_initial_again)
      call usr_init_one_grid(ixG^LL, ixM^LL, block%w, block%x)
    case (alf_task_internal_boundary)
      call usr_internal_bc(level, qt, ixG^LL, ixM^LL, block%w, block%x)
    case (alf_task_process)
      call usr_process_grid(igrid, level, ixG^LL, ixM^LL, (global_time), block%w, block%x)
    case (alf_task_advanced)
      call usr_process_adv_grid(igrid, level, ixG^LL, ixM^LL, (global_time), block%w, block%x)
    case (alf_task_modify_output)
      call usr_modify_output(ixG^LL, ixM^LL, (global_time), block%w, block%x)
    end select
    call alf_store_block(register)
  end select
end subroutine
`;
