// A box that ends in the plane of the base of a hemisphere of radius 1 m, whose nose is at the origin.
SetFactory("OpenCASCADE");
DefineConstant[ size = 1 ];
Box(1) = {-0.5, -2, -2, 1.5, 4, 4};
Sphere(2) = {1, 0, 0, 1};
// The sphere's seam goes behind the base, out of the way.
Rotate {{0, 1, 0}, {1, 0, 0}, -Pi / 2} { Volume{2}; }
BooleanDifference{ Volume{1}; Delete; }{ Volume{2}; Delete; }

body() = Surface In BoundingBox{-0.3, -1.3, -1.3, 1.3, 1.3, 1.3};
base() = Surface In BoundingBox{0.99, -3, -3, 1.01, 3, 3};
box() = Surface{:};
box() -= {body(), base()};
Physical Surface("wall") = body();
Physical Surface("outlet") = base();
Physical Surface("inlet") = box();
Physical Volume("gas") = Volume{:};

Field[1] = MathEval;
Field[1].F = Sprintf("%g * 0.05 * Sqrt((x - 1)^2 + y^2 + z^2)", size);
Background Field = 1;
Mesh.MeshSizeFromPoints = 0;
Mesh.MeshSizeExtendFromBoundary = 0;
