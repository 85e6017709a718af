/** The part of MPI that set-ups use, on alfven's own ranks, so that it works on threads too. */

/** A type's handle is a hundred times its size in bytes, plus a number of its own. */
export const mpiDeclarations = `
integer, parameter :: MPI_DOUBLE_PRECISION = 801, MPI_REAL8 = 801, MPI_INTEGER8 = 802, MPI_REAL = 401, MPI_INTEGER = 402
integer, parameter :: MPI_DOUBLE = 801, MPI_REAL4 = 401, MPI_INTEGER4 = 402, MPI_LOGICAL = 403, MPI_CHARACTER = 101, MPI_BYTE = 101
integer, parameter :: MPI_SUM = 1, MPI_MAX = 2, MPI_MIN = 3, MPI_PROD = 4, MPI_LOR = 5, MPI_LAND = 6
integer, parameter :: MPI_COMM_WORLD = 0, MPI_COMM_SELF = 1, MPI_SUCCESS = 0, MPI_INFO_NULL = 0, MPI_STATUS_SIZE = 6
integer, parameter :: MPI_OFFSET_KIND = 8, MPI_MODE_CREATE = 1, MPI_MODE_RDONLY = 2, MPI_MODE_WRONLY = 4, MPI_MODE_RDWR = 8
integer, parameter :: MPI_MODE_APPEND = 128
integer :: MPI_IN_PLACE, MPI_STATUS_IGNORE(MPI_STATUS_SIZE)
`;

/** A buffer of any type and rank. */
const buffers = (names: string): string =>
  `!GCC$ ATTRIBUTES NO_ARG_CHECK :: ${names}\ntype(*), target :: ${names.replace(/\w+/g, '$&(*)')}`;

const reduction = (type: string, mould: string): string => `
  case (${type})
    associate (rows => reshape(transfer(all, ${mould}, count * npe), [count, npe]))
      select case (op)
      case (MPI_SUM); bytes = transfer(sum(rows, 2), bytes)
      case (MPI_PROD); bytes = transfer(product(rows, 2), bytes)
      case (MPI_MAX, MPI_LOR); bytes = transfer(maxval(rows, 2), bytes)
      case (MPI_MIN, MPI_LAND); bytes = transfer(minval(rows, 2), bytes)
      end select
    end associate`;

const fileTransfer = (name: string, verb: string): string => `
subroutine ${name}(fh, buf, count, datatype, status, ierr)
  ${buffers('buf')}
  integer :: fh, count, datatype, status(*), ierr
  integer(1), pointer :: bytes(:)
  bytes => alf_bytes(transfer(c_loc(buf), 1_8), count, datatype)
  ${verb}(fh, iostat=ierr) bytes
end subroutine`;

const gathering = (name: string, root: string, receives: string): string => `
subroutine ${name}(sendbuf, count, datatype, recvbuf, recvcount, recvtype, ${root}comm, ierr)
  ${buffers('sendbuf, recvbuf')}
  integer :: count, datatype, recvcount, recvtype, ${root}comm, ierr
  call alf_collect(transfer(c_loc(sendbuf), 1_8), transfer(c_loc(recvbuf), 1_8), count, datatype, comm, ${receives})
  ierr = 0
end subroutine`;

/** `answers` are for a rank by itself, and for all. */
const ofCommunicator = (name: string, answers: string): string => `
subroutine ${name}(comm, answer, ierr)
  integer :: comm, answer, ierr
  answer = merge(${answers}, comm == MPI_COMM_SELF)
  ierr = 0
end subroutine`;

/** Plain Fortran, since its directives look like comments. */
export const mpiRoutines = `
! Every rank's numbers, one rank after another.
subroutine alf_gather(mine, all)
  double precision, intent(in), target, contiguous :: mine(:)
  double precision, allocatable, target, intent(out) :: all(:)
  alf_arguments(:2) = [dble(loc(mine)), dble(size(mine))]
  call alf_request(alf_request_gather)
  allocate(all(nint(alf_arguments(1))))
  alf_arguments(1) = dble(loc(all))
  call alf_request(alf_request_gathered)
end subroutine

! The same for bytes. They travel six to a number, which holds them exactly.
function alf_all_bytes(mine, length) result(all)
  integer(1), intent(in) :: mine(:)
  integer, intent(in) :: length
  integer(1), allocatable :: all(:), padded(:,:)
  double precision, allocatable :: numbers(:)
  integer :: words, pieces
  words = (size(mine) + 5) / 6
  allocate(padded(8,words), source=0_1)
  padded(2:7,:) = reshape(mine, [6, words], pad=[0_1])
  call alf_gather(dble(transfer(padded, 1_8, words)), numbers)
  words = (length + 5) / 6
  pieces = size(numbers) / max(words, 1)
  padded = reshape(transfer(int(numbers, 8), mine), [8, size(numbers)])
  padded = reshape(padded(2:7,:), [6 * words, pieces])
  all = reshape(padded(:length,:), [length * pieces])
end function

function alf_bytes(address, count, datatype) result(bytes)
  integer(8), intent(in) :: address
  integer, intent(in) :: count, datatype
  integer(1), pointer :: bytes(:)
  call c_f_pointer(transfer(address, c_null_ptr), bytes, [count * (datatype / 100)])
end function

subroutine alf_reduce(from, to, count, datatype, op, comm, receives)
  integer(8), intent(in) :: from, to
  integer, intent(in) :: count, datatype, op, comm
  logical, intent(in) :: receives
  integer(1), allocatable :: all(:), bytes(:)
  integer(1), pointer :: result(:)
  bytes = alf_bytes(merge(to, from, from == loc(MPI_IN_PLACE)), count, datatype)
  if (comm /= MPI_COMM_SELF) then
    all = alf_all_bytes(bytes, size(bytes))
    select case (datatype)
    ${reduction('MPI_DOUBLE_PRECISION', '1d0')}
    ${reduction('MPI_REAL', '1.0')}
    ${reduction('MPI_INTEGER, MPI_LOGICAL', '1')}
    ${reduction('MPI_INTEGER8', '1_8')}
    case default
      call mpistop('an MPI reduction of this type is not built')
    end select
  end if
  result => alf_bytes(to, count, datatype)
  if (receives) result = bytes
end subroutine

subroutine MPI_ALLREDUCE(sendbuf, recvbuf, count, datatype, op, comm, ierr)
  ${buffers('sendbuf, recvbuf')}
  integer :: count, datatype, op, comm, ierr
  call alf_reduce(transfer(c_loc(sendbuf), 1_8), transfer(c_loc(recvbuf), 1_8), count, datatype, op, comm, .true.)
  ierr = 0
end subroutine

subroutine MPI_REDUCE(sendbuf, recvbuf, count, datatype, op, root, comm, ierr)
  ${buffers('sendbuf, recvbuf')}
  integer :: count, datatype, op, root, comm, ierr
  call alf_reduce(transfer(c_loc(sendbuf), 1_8), transfer(c_loc(recvbuf), 1_8), count, datatype, op, comm, mype == root .or. comm == MPI_COMM_SELF)
  ierr = 0
end subroutine

subroutine MPI_BCAST(buffer, count, datatype, root, comm, ierr)
  ${buffers('buffer')}
  integer :: count, datatype, root, comm, ierr
  integer(1), pointer :: bytes(:)
  bytes => alf_bytes(transfer(c_loc(buffer), 1_8), count, datatype)
  if (comm /= MPI_COMM_SELF) bytes = alf_all_bytes(bytes(:merge(size(bytes), 0, mype == root)), size(bytes))
  ierr = 0
end subroutine

subroutine alf_collect(from, to, count, datatype, comm, receives)
  integer(8), intent(in) :: from, to
  integer, intent(in) :: count, datatype, comm
  logical, intent(in) :: receives
  integer(1), allocatable :: bytes(:)
  integer(1), pointer :: result(:)
  if (from == loc(MPI_IN_PLACE)) call mpistop('MPI_IN_PLACE is not built for MPI_GATHER and MPI_ALLGATHER')
  bytes = alf_bytes(from, count, datatype)
  if (comm /= MPI_COMM_SELF) bytes = alf_all_bytes(bytes, size(bytes))
  result => alf_bytes(to, size(bytes), MPI_BYTE)
  if (receives) result = bytes
end subroutine
${gathering('MPI_ALLGATHER', '', '.true.')}
${gathering('MPI_GATHER', 'root, ', 'mype == root .or. comm == MPI_COMM_SELF')}
${ofCommunicator('MPI_COMM_RANK', '0, mype')}
${ofCommunicator('MPI_COMM_SIZE', '1, npe')}

subroutine MPI_BARRIER(comm, ierr)
  integer :: comm, ierr
  double precision, allocatable :: all(:)
  call flush()
  if (comm /= MPI_COMM_SELF) call alf_gather([0d0], all)
  ierr = 0
end subroutine

subroutine MPI_ABORT(comm, code, ierr)
  integer :: comm, code, ierr
  call mpistop('MPI_ABORT was called')
end subroutine

double precision function MPI_WTIME()
  integer(8) :: ticks, rate
  call system_clock(ticks, rate)
  MPI_WTIME = dble(ticks) / rate
end function

subroutine MPI_FILE_OPEN(comm, filename, amode, info, fh, ierr)
  character(len=*), intent(in) :: filename
  integer :: comm, amode, info, fh, ierr
  if (iand(amode, MPI_MODE_RDONLY) /= 0) then
    open(newunit=fh, file=filename, access='stream', status='old', action='read', iostat=ierr)
    return
  end if
  if (comm /= MPI_COMM_SELF .and. npe > 1) call mpistop('MPI_FILE_OPEN for writing by several ranks is not built')
  open(newunit=fh, file=filename, access='stream', position=merge('append', 'rewind', iand(amode, MPI_MODE_APPEND) /= 0), iostat=ierr)
end subroutine

subroutine MPI_FILE_CLOSE(fh, ierr)
  integer :: fh, ierr
  close(fh, iostat=ierr)
end subroutine
${fileTransfer('MPI_FILE_WRITE', 'write')}
${fileTransfer('MPI_FILE_READ', 'read')}
${fileTransfer('MPI_FILE_READ_ALL', 'read')}
`;
