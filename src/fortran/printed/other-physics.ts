/** The names of the physics `twofl`, `mf` and `srhd` that a gas and a plasma lack. In LASY. */
import { box, w, x } from './words.ts';

/** A subroutine that gives one result of a compiled routine, in an array of the shape `ixI` or `ixO`. */
const giving = (name: string, routine: string, place: string, shape = 'ixI', axis = ''): string => `
subroutine ${name}(w, x, ixI^L, ixO^L, ${axis && `${axis}, `}values)
  ${box}${axis && `, ${axis}`}
  double precision :: ${w}, ${x}, values(${shape}^S)
  call alf_give(w, ixI^L, ixO^L, 0, nwflux)
  call alf_take(alf_${routine}, values, ${shape}^L, ixO^L, ${place}, 1)
end subroutine`;

const ofSpecies = (species: string, routine: string): string =>
  [
    giving(`get_rho${species}_tot`, routine, 'alf_gas_density'),
    giving(`twofl_get_pthermal_${species}`, routine, 'alf_gas_pressure'),
    giving(`twofl_get_v_${species}_idim`, routine, 'alf_gas_velocity + idim - 1', 'ixI', 'idim'),
  ].join('\n');

/** The further words that a set-up needs if it has one of these. */
export const impliedWords: Readonly<Record<string, readonly string[]>> = {
  record_force_free_metrics: ['ps', '%dvolume', 'get_current', 'get_normalized_divb'],
  ...Object.fromEntries(
    ['get_rhoc_tot', 'twofl_get_pthermal_c', 'twofl_get_v_c_idim'].map((name) => [name, ['phys_get_pthermal']]),
  ),
};

export const otherPhysicsDeclarations = `
integer, parameter :: EQ_ENERGY_NONE = 0, EQ_ENERGY_INT = 1, EQ_ENERGY_TOT = 2, EQ_ENERGY_KI = 3, EQ_ENERGY_TOT2 = 4
double precision, parameter :: Rc = 2d0, Rn = 1d0
integer, allocatable :: mom_c(:), mom_n(:)
`;

export const otherPhysicsRoutines = String.raw`
subroutine twofl_activate()
  integer :: k
  alf_text = 'twofl'
  call alf_request(alf_request_activate)
  mom_c = [(rho_c_ + k, k = 1, ndir)]; mom_n = [(rho_n_ + k, k = 1, ndir)]; iw_mom = mom_c
end subroutine

${ofSpecies('c', 'gas')}
${ofSpecies('n', 'neutral_gas')}
${giving('srhd_get_pthermal', 'relativistic_gas', '1')}
${giving('srhd_get_csound2', 'relativistic_gas', '2', 'ixO')}

! The variables between the evolved and the extra ones follow from the state.
subroutine alf_auxiliaries(ixI^L, ixO^L, w)
  ${box}
  double precision :: ${w}
  if (nwaux == 0) return
  call alf_give(w, ixI^L, ixO^L, 0, nwflux)
  call alf_take(alf_stored_variables, w(ixI^S,nwflux+1:), ixI^L, ixO^L, 1, nwaux)
end subroutine

subroutine srhd_get_auxiliary(ixI^L, ixO^L, w, x)
  ${box}
  double precision :: ${w}, ${x}
  call alf_auxiliaries(ixI^L, ixO^L, w)
end subroutine

subroutine srhd_get_auxiliary_prim(ixI^L, ixO^L, w)
  ${box}
  double precision :: ${w}, copy(ixI^S,nw)
  copy = w
  call srhd_to_conserved(ixI^L, ixO^L, copy, block%x)
  w(ixO^S,xi_:lfac_) = copy(ixO^S,xi_:lfac_)
end subroutine

subroutine srhd_get_Geff_eos(w, ixI^L, ixO^L, varconserve, Geff)
  ${box}
  logical, intent(in) :: varconserve
  double precision :: ${w}, Geff(ixI^S), copy(ixI^S,nw)
  copy = w
  if (.not. varconserve) call srhd_to_conserved(ixI^L, ixO^L, copy, block%x)
  call alf_give(copy, ixI^L, ixO^L, 0, nwflux)
  call alf_take(alf_relativistic_gas, Geff, ixI^L, ixO^L, 3, 1)
end subroutine

subroutine srhd_get_enthalpy_eos(ixO^L, rho, p, rhoh)
  integer, intent(in) :: ixO^L
  double precision :: rho(ixO^S), p(ixO^S), rhoh(ixO^S)
  integer :: ix^D
  {do ix^DB=ixOmin^DB,ixOmax^DB\}
    alf_arguments(:4) = [rho(ix^D), p(ix^D), srhd_gamma, merge(1d0, 0d0, srhd_eos)]
    call alf_request(alf_request_enthalpy)
    rhoh(ix^D) = alf_arguments(1)
  {end do\}
end subroutine

! Means over the domain without its outer twentieths, but down to its bottom.
subroutine record_force_free_metrics()
  double precision :: mine(5,igridstail), sums(5), j(ixG^T,3), b(ixG^T,3), force(ixG^T,3), divb(ixG^T), dv(ixM^T)
  double precision :: lo(ndim), hi(ndim), margin(ndim)
  integer :: k, axis, idirmin, unit, bytes
  lo = [^D&xprobmin^D]; hi = [^D&xprobmax^D]; margin = 0.05d0 * (hi - lo); hi = hi - margin
  margin(merge(ndim, 1, slab)) = 0d0
  do k = 1, igridstail
    block => ps(igrids(k))
    j = 0d0; b = 0d0; b(ixG^T,:ndir) = block%w(ixG^T,mag)
    call get_current(block%w, ixG^LL, ixM^LL, idirmin, j(ixG^T,7-2*ndir:))
    call get_normalized_divb(block%w, ixG^LL, ixM^LL, divb)
    call cross_product(ixG^LL, ixM^LL, j, b, force)
    dv = block%dvolume(ixM^T)
    do axis = 1, ndim
      where (block%x(ixM^T,axis) <= lo(axis) + margin(axis) .or. block%x(ixM^T,axis) >= hi(axis)) dv = 0d0
    end do
    associate (push => norm2(force(ixM^T,:), ndim + 1) * dv)
      mine(:,k) = [sum(dv), sum(push / max(norm2(b(ixM^T,:), ndim + 1), tiny(1d0))), sum(norm2(j(ixM^T,:), ndim + 1) * dv), sum(push), sum(divb(ixM^T) * dv)]
    end associate
  end do
  sums = sum(alf_all_columns(mine), 2)
  if (mype /= 0) return
  open(newunit=unit, file=trim(base_filename) // '_mf_metrics.csv', position=merge('rewind', 'append', it == 0))
  inquire(unit=unit, size=bytes)
  if (it == 0 .or. bytes == 0) write(unit, '(a)') 'it,time,CW_sin_theta,current,Lorenz_force,f_i'
  write(unit, '(i0,5(a,es13.6))') it, ',', global_time, ',', sums(2) / sums(3), (',', sums(k) / sums(1), k = 3, 5)
  close(unit)
end subroutine
`;
