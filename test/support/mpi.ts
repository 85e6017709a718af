/** The MPI launchers that tests can use. */
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';

export const onPath = (program) =>
  process.env.PATH.split(delimiter).some((folder) => existsSync(join(folder, program)));

export const mpiEnvironment = {
  OMPI_ALLOW_RUN_AS_ROOT: '1',
  OMPI_ALLOW_RUN_AS_ROOT_CONFIRM: '1',
  OMPI_MCA_btl: 'self,vader',
  OMPI_MCA_pml: 'ob1',
  OMPI_MCA_oob_tcp_if_include: 'lo',
  UCX_TLS: 'self,sm',
  // Otherwise hwloc loads PoCL into Open MPI 4's launcher, where LLVM takes over SIGUSR1.
  HWLOC_COMPONENTS: '-opencl',
};

const overUcx = 'pml ucx,pml_ucx_tls any,pml_ucx_devices any,btl self'
  .split(',')
  .flatMap((pair) => ['--mca', ...pair.split(' ')]);

/** Each as its name and its words. Where `ALFVEN_TEST_MPI` is set, Debian's two have to be there. */
export const launchers = [
  ...Object.entries({
    'Open MPI': ['mpirun.openmpi', '--oversubscribe'],
    MPICH: ['mpirun.mpich', '-launcher', 'fork', '-hosts', '127.0.0.1'],
  }).filter(([, [program]]) => process.env.ALFVEN_TEST_MPI || onPath(program)),
  ...(process.env.ALFVEN_TEST_OPENMPI5
    ? [['Open MPI 5 over UCX', [join(process.env.ALFVEN_TEST_OPENMPI5, 'bin/mpirun'), '--oversubscribe', ...overUcx]]]
    : []),
];

export const under = (words, ranks, env = {}) => ({
  launcher: [...words, '-np', String(ranks)],
  env: { ...mpiEnvironment, ...env },
});
