// The branch-line coupler of Sheen, Ali, Abouzahra and Kong (1990), in mm. Its four lines run along
// x, and each half of either end of the box is a port.
// gmsh -3 branch_line_coupler.geo
SetFactory("OpenCASCADE");
DefineConstant[ fine = 1.5 ];
height = 0.794; narrow = 2.413; wide = 3.96;
pitch = 9.75; // between the middles of opposite branches
feed = 6; margin = 6; air = 8;
X = pitch / 2 + feed; Y = pitch / 2 + wide / 2 + margin;
Box(1) = {-X, -Y, 0, 2 * X, 2 * Y, height};
Box(2) = {-X, -Y, height, 2 * X, 2 * Y, air};
For k In {0:1}
  middle = (2 * k - 1) * pitch / 2;
  Rectangle(101 + k) = {-X, middle - narrow / 2, height, 2 * X, narrow};
  Rectangle(103 + k) = {-pitch / 2, middle - wide / 2, height, pitch, wide};
  Rectangle(105 + k) = {middle - narrow / 2, -pitch / 2, height, narrow, pitch};
  end = (2 * k - 1) * X;
  Rectangle(201 + k) = {end, 0, 0, height + air, Y};
  Rotate{{0, 1, 0}, {end, 0, 0}, -Pi / 2}{ Surface{201 + k}; }
EndFor
metal() = BooleanUnion{ Surface{101}; Delete; }{ Surface{102:106}; Delete; };
BooleanFragments{ Volume{:}; Surface{metal(), 201, 202}; Delete; }{}

e = 1e-3; far = 100; reach = pitch / 2 + wide / 2 + e;
strips() = Surface In BoundingBox{-far, -reach, height - e, far, reach, height + e};
// The window, and the gaps between the feeds.
strips() -= Surface In BoundingBox{-far, -pitch / 2, height - e, far, pitch / 2, height + e};
Physical Volume("board") = {1};
Physical Volume("air") = {2};
Physical Surface("strips") = strips();
Physical Surface("ground") = Surface In BoundingBox{-far, -far, -e, far, far, e};
Physical Surface("input") = Surface In BoundingBox{-far, -far, -e, -X + e, e, far};
Physical Surface("through") = Surface In BoundingBox{X - e, -far, -e, far, e, far};
Physical Surface("coupled") = Surface In BoundingBox{X - e, -e, -e, far, far, far};
Physical Surface("isolated") = Surface In BoundingBox{-far, -e, -e, -X + e, far, far};

Field[1] = Distance;
Field[1].CurvesList = {Abs(CombinedBoundary{ Surface{strips()}; })};
Field[1].NumPointsPerCurve = 100;
Field[2] = MathEval;
Field[2].F = Sprintf("Min(6, %g + 0.7 * F1)", fine);
Background Field = 2;
Mesh.MeshSizeFromPoints = 0;
Mesh.MeshSizeExtendFromBoundary = 0;
