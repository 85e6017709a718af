import { dot, norm, range } from '../maths/vector.ts';
import type { FlowCase } from './case.ts';
import { measureFace } from './mesh/geometry.ts';
import { isWall } from './parameters.ts';

/** The cosine from which a face meets the stream head on. */
export const headOn = 0.95;

/** Whether the first face of a wall that the inflow reaches meets it head on. */
export function hasBluntNose({ mesh, faces, kinds, values: { inflow_velocity: v } }: FlowCase): boolean {
  const work = new Float64Array(6);
  let [foremost, cosine] = [Infinity, 0];
  for (const face of range(faces.cells.length / 2)) {
    const boundary = -1 - faces.cells[2 * face + 1];
    if (boundary < 0 || !isWall(kinds[boundary])) continue;
    measureFace(mesh, faces.nodes, face, mesh.nodes, work);
    const [centre, normal] = [[...work.subarray(0, 3)], [...work.subarray(3)]];
    if (dot(centre, v) < foremost) [foremost, cosine] = [dot(centre, v), dot(normal, v) / (norm(normal) * norm(v))];
  }
  return cosine > headOn;
}
