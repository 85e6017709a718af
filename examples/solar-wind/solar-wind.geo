// Space around the Earth, in its radii, less a sphere of 2.5. The Sun lies towards +x.
SetFactory("OpenCASCADE");
DefineConstant[ size = 1 ];
Box(1) = {-200, -50, -50, 435, 100, 100};
Sphere(2) = {0, 0, 0, 2.5};
BooleanDifference{ Volume{1}; Delete; }{ Volume{2}; Delete; }

earth() = Surface In BoundingBox{-4, -4, -4, 4, 4, 4};
sunward() = Surface In BoundingBox{234, -51, -51, 236, 51, 51};
others() = Surface{:};
others() -= {earth(), sunward()};
Physical Surface("wall") = earth();
Physical Surface("inlet") = sunward();
Physical Surface("outlet") = others();
Physical Volume("plasma") = Volume{:};

Field[1] = MathEval;
Field[1].F = Sprintf("%g * Min(9.5, 0.15 + 0.088 * Sqrt(x^2 + y^2 + z^2))", size);
Background Field = 1;
Mesh.MeshSizeFromPoints = 0;
Mesh.MeshSizeExtendFromBoundary = 0;
