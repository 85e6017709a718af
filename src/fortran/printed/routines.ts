/** AMRVAC's routines for the start and for the gas, as thin calls of the compiled ones. In LASY. */
import { box, forEach, w, x } from './words.ts';

const conversion = (form: string): string =>
  forEach(
    'phys hd rhd mhd twofl mf srhd',
    (physics) => `
subroutine ${physics}_to_${form}(ixI^L, ixO^L, w, x)
  ${box}
  double precision :: ${w}, ${x}
  call alf_give(w, ixI^L, ixO^L, 0, nwflux)
  call alf_take(alf_to_${form}, w, ixI^L, ixO^L, 1, nwflux)
  ${form === 'conserved' ? 'call alf_auxiliaries(ixI^L, ixO^L, w)' : ''}
end subroutine`,
  );

/** Subroutines that give one of the gas's quantities. */
const ofGas = (names: string, quantity: string, count = '1', axis = '', first = ''): string =>
  forEach(
    names,
    (name) => `
subroutine ${name}(w, x, ixI^L, ixO^L, ${axis && `${axis}, `}values)
  ${box}${axis && `, ${axis}`}
  double precision :: ${w}, ${x}, values(ixI^S${count === '1' ? '' : `,${count}`})
  ${first}
  call alf_give(w, ixI^L, ixO^L, 0, nwflux)
  call alf_take(alf_gas, values, ixI^L, ixO^L, alf_gas_${quantity}${axis && ` + ${axis} - 1`}, ${count})
end subroutine`,
  );

/** Under `usr_set_pthermal`, the quantity is its pressure times a `factor`. */
const fromHook = (factor: string): string => `
  if (alf_adiabat > 0) then
    call usr_set_pthermal(w, x, ixI^L, ixO^L, values)
    values(ixO^S) = values(ixO^S) * ${factor}
    return
  end if`;

const gasFunction = (names: string, quantity: string): string =>
  forEach(
    names,
    (name) => `
function ${name}(w, ixI^L, ixO^L) result(values)
  ${box}
  double precision :: ${w}, values(ixO^S)
  call alf_give(w, ixI^L, ixO^L, 0, nwflux)
  call alf_take(alf_gas, values, ixO^L, ixO^L, alf_gas_${quantity}, 1)
end function`,
  );

export const amrvacRoutines = `
subroutine mpistop(message)
  character(len=*), intent(in) :: message
  alf_text = message
  call alf_request(alf_request_stop)
end subroutine

subroutine set_coordinate_system(geom)
  character(len=*), intent(in) :: geom
  geometry_name = geom
  alf_text = ''
  call alf_request(alf_request_activate)
end subroutine

${forEach(
  'rho nonlinear hd mhd rhd rd ard mf srhd',
  (physics) => `
subroutine ${physics}_activate()
  alf_text = '${physics}'
  call alf_request(alf_request_activate)
end subroutine`,
)}

integer function var_set_extravar(name_cons, name_prim, ix)
  character(len=*), intent(in) :: name_cons, name_prim
  integer, intent(in), optional :: ix
  character(len=12) :: number
  if (nwflux == 0 .or. alf_size > 0) call mpistop('var_set_extravar belongs in usr_init, after the physics is activated')
  if (nw == max_nw) call mpistop('there are too many variables')
  number = ''
  if (present(ix)) write(number, '(i0)') ix
  nw = nw + 1; nwextra = nwextra + 1
  cons_wnames(nw) = name_cons // number; prim_wnames(nw) = name_prim // number
  var_set_extravar = nw
end function

${conversion('conserved')}
${conversion('primitive')}
${ofGas('phys_get_pthermal hd_get_pthermal rhd_get_pthermal mhd_get_pthermal', 'pressure', '1', '', fromHook('1d0'))}
${ofGas('hd_get_csound2 mhd_get_csound2', 'sound_squared', '1', '', fromHook('hd_gamma / w(ixO^S,rho_)'))}
${ofGas('mhd_get_rho phys_get_rho', 'density')}
${ofGas('mhd_get_v mf_get_v phys_get_v', 'velocity', 'ndir')}
${ofGas('mhd_get_v_idim mf_get_v_idim', 'velocity', '1', 'idim')}
${gasFunction('hd_kin_en rhd_kin_en mhd_kin_en', 'kinetic')}
${gasFunction('mhd_mag_en_all mf_mag_en_all', 'field_squared')}

subroutine phys_get_cmax(w, x, ixI^L, ixO^L, idim, cmax)
  ${box}, idim
  double precision :: ${w}, ${x}, cmax(ixI^S)
  call alf_give(w, ixI^L, ixO^L, 0, nwflux)
  call alf_take(alf_signal_speeds, cmax, ixI^L, ixO^L, idim, 1)
end subroutine

subroutine getvar_cooling(ixI^L, ixO^L, w, x, coolrate, fl)
  ${box}
  double precision :: ${w}, ${x}, coolrate(ixI^S)
  type(rc_fluid), optional :: fl
  call alf_give(w, ixI^L, ixO^L, 0, nwflux)
  call alf_take(alf_cooling_rate, coolrate, ixI^L, ixO^L, 1, 1)
end subroutine

subroutine getvar_cooling_exact(qdt, ixI^L, ixO^L, wCT, w, x, coolrate, fl)
  ${box}
  double precision :: qdt, wCT(ixI^S,nw), ${w}, ${x}, coolrate(ixI^S), both(ixI^S,2*nwflux+1)
  type(rc_fluid), optional :: fl
  both(ixO^S,:nwflux) = wCT(ixO^S,:nwflux)
  both(ixO^S,nwflux+1:2*nwflux) = w(ixO^S,:nwflux)
  both(ixO^S,2*nwflux+1) = qdt
  call alf_give(both, ixI^L, ixO^L, 0, 2 * nwflux + 1)
  call alf_take(alf_exact_cooling, coolrate, ixI^L, ixO^L, 1, 1)
end subroutine

${forEach(
  'linear cubic_spline',
  (kind) => `
subroutine interp_${kind}(x_table, y_table, n_table, x_itp, y_itp, n_itp)
  integer, intent(in) :: n_table, n_itp
  double precision, target :: x_table(n_table), y_table(n_table), x_itp(n_itp), y_itp(n_itp)
  alf_arguments(:7) = [dble([loc(x_table), loc(y_table), loc(x_itp), loc(y_itp)]), dble([n_table, n_itp, ${Number(kind !== 'linear')}])]
  call alf_request(alf_request_interpolate)
end subroutine`,
)}
`;
