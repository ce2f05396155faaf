// Two strips side by side along z, midway between two grounds, in mm. The side walls are far enough
// to change nothing.
// gmsh -3 coupled_strips.geo
SetFactory("OpenCASCADE");
DefineConstant[ fine = 0.1, left = 1, right = 1, gap = 0.4, height = 1, length = 2, margin = 3 ];
from = -gap / 2 - left; to = gap / 2 + right;
Box(1) = {from - margin, -height, 0, to - from + 2 * margin, height, length};
Box(2) = {from - margin, 0, 0, to - from + 2 * margin, height, length};
Rectangle(101) = {from, 0, 0, left, length};
Rectangle(102) = {gap / 2, 0, 0, right, length};
Rotate{{1, 0, 0}, {0, 0, 0}, Pi / 2}{ Surface{101, 102}; }
BooleanFragments{ Volume{:}; Surface{101, 102}; Delete; }{}

e = 1e-3; far = 100;
Physical Volume("below") = {1};
Physical Volume("above") = {2};
Physical Surface("strips") = {101, 102};
Physical Surface("near") = Surface In BoundingBox{-far, -far, -e, far, far, e};
Physical Surface("far") = Surface In BoundingBox{-far, -far, length - e, far, far, far};

Field[1] = Distance;
Field[1].CurvesList = {Curve In BoundingBox{from - e, -e, -e, to + e, e, far}};
Field[1].NumPointsPerCurve = 100;
Field[2] = MathEval;
Field[2].F = Sprintf("%g + 0.7 * F1", fine);
Background Field = 2;
Mesh.MeshSizeFromPoints = 0;
Mesh.MeshSizeExtendFromBoundary = 0;
