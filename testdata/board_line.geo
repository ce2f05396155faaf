// A straight microstrip line along x in a box, in mm, graded from the edges. With a gap it is a coplanar line.
SetFactory("OpenCASCADE");
DefineConstant[ fine = 0.3, height = 0.254, width = 0.556, length = 4, margin = 4, gap = 0 ];
side = width / 2 + margin;
Box(1) = {0, -side, 0, length, 2 * side, height};
Box(2) = {0, -side, height, length, 2 * side, margin};
Rectangle(101) = {0, -width / 2, height, length, width};
If (gap > 0)
  Rectangle(102) = {0, -side, height, length, margin - gap};
  Rectangle(103) = {0, width / 2 + gap, height, length, margin - gap};
EndIf
BooleanFragments{ Volume{:}; Surface{:}; Delete; }{}

e = 1e-3; far = 100;
strips() = Surface In BoundingBox{-far, -width / 2 - e, height - e, far, width / 2 + e, height + e};
If (gap > 0)
  strips() += Surface In BoundingBox{-far, -far, height - e, far, -width / 2 - gap + e, height + e};
  strips() += Surface In BoundingBox{-far, width / 2 + gap - e, height - e, far, far, height + e};
EndIf
Physical Volume("board") = {1};
Physical Volume("air") = {2};
Physical Surface("strips") = strips();
Physical Surface("ground") = Surface In BoundingBox{-far, -far, -e, far, far, e};
Physical Surface("in") = Surface In BoundingBox{-far, -far, -far, e, far, far};
Physical Surface("out") = Surface In BoundingBox{length - e, -far, -far, far, far, far};

Field[1] = Distance;
Field[1].CurvesList = {Curve In BoundingBox{-far, -width / 2 - gap - e, height - e, far, width / 2 + gap + e, height + e}};
Field[1].NumPointsPerCurve = 200;
Field[2] = MathEval;
Field[2].F = Sprintf("%g + 0.7 * F1", fine);
Background Field = 2;
Mesh.MeshSizeFromPoints = 0;
Mesh.MeshSizeExtendFromBoundary = 0;
