// Half of a patch antenna, in mm: the plane y = 0 is a mirror. The metal has no thickness.
// gmsh -3 patch.geo
SetFactory("OpenCASCADE");
DefineConstant[ size = 1.5 ]; // of the cells at the patch's edges
DefineConstant[ coarse = 24 ]; // of the largest cells
length = 32; width = 40; // of the patch
board = 60; height = 1.524;
feed = -6; probe = 2; // where the probe stands, and the width of its strip
gap = 25; layer = 50; // the air around the board, and the matched layer around that

Box(1) = {-board / 2, 0, 0, board, board / 2, height};
reach = board / 2 + gap;
Box(2) = {-reach, 0, -gap, 2 * reach, reach, 2 * gap + height};
Box(3) = {-reach - layer, 0, -gap - layer, 2 * (reach + layer), reach + layer, 2 * (gap + layer) + height};
Rectangle(101) = {-length / 2, 0, height, length, width / 2};
Rectangle(102) = {feed, 0, 0, height, probe / 2};
Rotate{{0, 1, 0}, {feed, 0, 0}, -Pi / 2}{ Surface{102}; }
BooleanFragments{ Volume{:}; Surface{101, 102}; Delete; }{}

e = 1e-3; far = 1000;
air() = Volume{:};
air() -= 1;
patch() = Surface In BoundingBox{-length / 2 - e, -e, height - e, length / 2 + e, width / 2 + e, height + e};
Physical Volume("board") = {1};
Physical Volume("air") = air();
Physical Surface("patch") = patch();
Physical Surface("ground") = Surface In BoundingBox{-far, -far, -e, far, far, e};
Physical Surface("probe") = Surface In BoundingBox{feed - e, -e, -e, feed + e, probe, height + e};
Physical Surface("mirror") = Surface In BoundingBox{-far, -e, -far, far, e, far};

// The field is singular at the patch's edges, so the cells grow with the distance from them.
edges() = Abs(Boundary{ Surface{patch()}; });
edges() -= Curve In BoundingBox{-far, -e, -far, far, e, far};
Field[1] = Distance;
Field[1].CurvesList = {edges()};
Field[1].NumPointsPerCurve = 200;
Field[2] = MathEval;
Field[2].F = Sprintf("Min(%g, %g + 0.7 * F1)", coarse, size);
Background Field = 2;
Mesh.MeshSizeFromPoints = 0;
Mesh.MeshSizeExtendFromBoundary = 0;
