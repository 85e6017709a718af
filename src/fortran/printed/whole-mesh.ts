/** AMRVAC's routines that all ranks call together. In LASY. */

const extreme = (name: string, pick: string, start: string): string => `
subroutine ${name}(values)
  double precision, intent(out) :: values(nw)
  double precision :: mine(nw,igridstail+1)
  integer :: k, iw
  mine = ${start}
  do k = 1, igridstail
    mine(:,k) = [(${pick}(ps(igrids(k))%w(ixM^T,iw)), iw = 1, nw)]
  end do
  values = ${pick}(alf_all_columns(mine), 2)
end subroutine`;

export const wholeMeshRoutines = String.raw`
! The columns of all ranks, in their order.
function alf_all_columns(mine) result(columns)
  double precision, intent(in) :: mine(:,:)
  double precision, allocatable :: columns(:,:), all(:)
  call alf_gather(reshape(mine, [size(mine)]), all)
  columns = reshape(all, [size(mine, 1), size(all) / size(mine, 1)])
end function

subroutine get_volume_average(power, mode, volume)
  integer, intent(in) :: power
  double precision, intent(out) :: mode(nw), volume
  double precision :: mine(0:nw,igridstail), sums(0:nw)
  integer :: k, iw
  do k = 1, igridstail
    associate (s => ps(igrids(k)))
      mine(:,k) = [sum(s%dvolume(ixM^T)), (sum(s%dvolume(ixM^T) * s%w(ixM^T,iw)**power), iw = 1, nw)]
    end associate
  end do
  sums = sum(alf_all_columns(mine), 2)
  volume = sums(0); mode = sums(1:) / volume
end subroutine

subroutine get_volume_average_func(func, f_avg, volume)
  double precision, external :: func
  double precision, intent(out) :: f_avg, volume
  double precision :: mine(2,igridstail), sums(2)
  integer :: k, ix^D
  mine = 0d0
  do k = 1, igridstail
    {do ix^DB=ixMlo^DB,ixMhi^DB\}
      mine(:,k) = mine(:,k) + ps(igrids(k))%dvolume(ix^D) * [1d0, func(ps(igrids(k))%w(ix^D,:), nw)]
    {end do\}
  end do
  sums = sum(alf_all_columns(mine), 2)
  volume = sums(1); f_avg = sums(2) / volume
end subroutine

! Each level's share of the coordinates' ranges.
subroutine get_volume_coverage(shares)
  double precision, intent(out) :: shares(refine_max_level)
  double precision :: mine(refine_max_level,igridstail)
  integer :: k
  mine = 0d0
  do k = 1, igridstail
    mine(ps(igrids(k))%level,k) = product(rnode(ndim+1:2*ndim,igrids(k)) - rnode(:ndim,igrids(k)))
  end do
  shares = sum(alf_all_columns(mine), 2)
  shares = shares / sum(shares)
end subroutine

${extreme('get_global_maxima', 'maxval', '-bigdouble')}
${extreme('get_global_minima', 'minval', 'bigdouble')}

subroutine getbc(time, qdt, psb, nwstart, nwbc, req_diag)
  double precision, intent(in) :: time, qdt
  type(state) :: psb(*)
  integer, intent(in) :: nwstart, nwbc
  logical, intent(in), optional :: req_diag
  call alf_request(alf_request_fill_ghost_cells)
end subroutine

subroutine printlog_default()
  call alf_request(alf_request_default_log)
end subroutine
`;
