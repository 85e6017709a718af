/** The shapes of first-order elements. Corners are in Gmsh's order. */

export interface Shape {
  readonly dimensions: number;
  readonly corners: number;
  readonly gmshType: number;
  readonly vtkType: number;
  /** Each side's corners, in the order that turns its normal outwards. */
  readonly sides: readonly (readonly number[])[];
  readonly edges: readonly (readonly number[])[];
  /** The order of the corners that turns the element inside out. */
  readonly mirrored: readonly number[];
}

/** Each side, and the mirrored order, is a word with one digit for each corner. */
function shape(dimensions: number, gmshType: number, vtkType: number, sideWords: string, mirrored: string): Shape {
  const digits = (word: string): number[] => [...word].map(Number);
  const sides = sideWords.split(' ').map(digits);
  const edges =
    dimensions < 3
      ? sides
      : sides
          .flatMap((side) => side.map((corner, k) => [corner, side[(k + 1) % side.length]]))
          .filter(([a, b]) => a < b)
          .sort((a, b) => a[0] - b[0] || a[1] - b[1]);
  return { dimensions, corners: mirrored.length, gmshType, vtkType, sides, edges, mirrored: digits(mirrored) };
}

export const shapes = {
  point: shape(0, 15, 1, '', '0'),
  line: shape(1, 1, 3, '0 1', '10'),
  triangle: shape(2, 2, 5, '01 12 20', '210'),
  quadrilateral: shape(2, 3, 9, '01 12 23 30', '2103'),
  tetrahedron: shape(3, 4, 10, '021 013 123 032', '2103'),
  pyramid: shape(3, 7, 14, '0321 014 124 234 304', '21034'),
  prism: shape(3, 6, 13, '021 345 0143 1254 2035', '021354'),
  hexahedron: shape(3, 5, 12, '0321 4567 0154 1265 2376 3047', '21036547'),
};

const byCorners: Shape[][] = [[], [], [], []];
for (const each of Object.values(shapes)) byCorners[each.dimensions][each.corners] = each;

export const shapeWith = (dimensions: number, corners: number): Shape => byCorners[dimensions][corners];

const byType = (format: 'gmshType' | 'vtkType'): Map<number, Shape> =>
  new Map(Object.values(shapes).map((each) => [each[format], each]));
const types = { gmshType: byType('gmshType'), vtkType: byType('vtkType') };

export const shapeOfType = (format: keyof typeof types, type: number): Shape | undefined => types[format].get(type);

export const usableShapes = 'first-order triangles, quadrilaterals, tetrahedra, pyramids, prisms and hexahedra';
