/** The OpenCL drivers that tests can use. Where `ALFVEN_TEST_OPENCL` is set, Debian's PoCL and Oclgrind have to be there. */
import { existsSync } from 'node:fs';

export const hasOpenCl = Boolean(process.env.ALFVEN_TEST_OPENCL);

const simulator = '/usr/lib/oclgrind/liboclgrind-rt-icd.so';
export const hasOclgrind = hasOpenCl && (process.env.ALFVEN_TEST_OPENCL !== 'device' || existsSync(simulator));

/** Oclgrind runs groups of eight work-items, and reports on standard error. */
export const underOclgrind = {
  env: { OCL_ICD_VENDORS: simulator, OCLGRIND_DATA_RACES: '1', OCLGRIND_CHECK_API: '1', OCLGRIND_MAX_WGSIZE: '8' },
};
export const oclgrindFindings = /data race|Invalid (read|write)|divergence|Oclgrind - OpenCL|FATAL/;

export const onGpu = ['--backend', 'gpu'];
