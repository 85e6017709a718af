// The gas ahead of a cylinder of radius 20 mm, out to 100 mm: 250 by 100 quadrilaterals that grow from the wall.
DefineConstant[ size = 1 ];
radii() = {0.02, 0.1};
Point(100) = {0, 0, 0};
For ring In {0:1}
  For k In {0:2}
    Point(10 * ring + k + 1) = {-radii(ring) * (k == 1), radii(ring) * (1 - k), 0};
  EndFor
  For k In {1:2}
    Circle(10 * ring + k) = {10 * ring + k, 100, 10 * ring + k + 1};
  EndFor
EndFor
For k In {1:3}
  Line(20 + k) = {k, 10 + k};
EndFor
Transfinite Curve{1, 2, 11, 12} = 1 + Round(125 / size);
Transfinite Curve{21:23} = 1 + Round(100 / size) Using Progression 1.05^size;
For k In {1:2}
  Curve Loop(k) = {20 + k, 10 + k, -21 - k, -k};
  Plane Surface(k) = {k};
  Transfinite Surface{k};
  Recombine Surface{k};
EndFor
Physical Curve("wall") = {1, 2};
Physical Curve("inlet") = {11, 12};
Physical Curve("outlet") = {21, 23};
Physical Surface("gas") = {1, 2};
