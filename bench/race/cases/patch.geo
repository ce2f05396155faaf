// Half of the patch antenna of cases/patch_antenna.jsonc in a small box, in mm. y = 0 is a mirror.
SetFactory("OpenCASCADE");
DefineConstant[ size = 3 ]; // of the cells at the patch's edges
length = 32; width = 40; // of the patch
board = 60; height = 1.524;
feed = -6; probe = 2; // where the probe stands, and the width of its strip
reach = 60; floor = -30; ceiling = 40;

Box(1) = {-board / 2, 0, 0, board, board / 2, height};
Box(2) = {-reach, 0, floor, 2 * reach, reach, ceiling - floor};
Rectangle(101) = {-length / 2, 0, height, length, width / 2};
Rectangle(102) = {feed, 0, 0, height, probe / 2};
Rotate{{0, 1, 0}, {feed, 0, 0}, -Pi / 2}{ Surface{102}; }
BooleanFragments{ Volume{:}; Surface{101, 102}; Delete; }{}

e = 1e-3; far = 1000;
patch() = Surface In BoundingBox{-length / 2 - e, -e, height - e, length / 2 + e, width / 2 + e, height + e};
Physical Volume("board") = {1};
Physical Volume("air") = {2};
Physical Surface("patch") = patch();
Physical Surface("ground") = Surface In BoundingBox{-far, -far, -e, far, far, e};
Physical Surface("probe") = Surface In BoundingBox{feed - e, -e, -e, feed + e, probe, height + e};
Physical Surface("mirror") = Surface In BoundingBox{-far, -e, -far, far, e, far};

edges() = Abs(Boundary{ Surface{patch()}; });
edges() -= Curve In BoundingBox{-far, -e, -far, far, e, far};
Field[1] = Distance;
Field[1].CurvesList = {edges()};
Field[1].NumPointsPerCurve = 50;
Field[2] = MathEval;
Field[2].F = Sprintf("Min(25, %g * (1 + F1 / 4))", size);
Background Field = 2;
Mesh.MeshSizeFromPoints = 0;
Mesh.MeshSizeExtendFromBoundary = 0;
