// The microstrip low-pass filter of Sheen, Ali, Abouzahra and Kong (1990), in mm.
// gmsh -3 low_pass.geo
SetFactory("OpenCASCADE");
DefineConstant[ size = 0.3 ]; // of the cells at the strips' edges
height = 0.794; width = 2.413;
across = 22.32; along = 19.472; // the board
margin = 6;                     // from the board to the absorbing walls at the sides and above

Box(1) = {0, 0, 0, across, along, height};
Box(2) = {-margin, 0, 0, across + 2 * margin, along, height + margin};
Rectangle(101) = {6.65, 0, height, width, 8.466};
Rectangle(102) = {1, 8.466, height, 20.32, 2.54};
Rectangle(103) = {13.257, 11.006, height, width, along - 11.006};
// Each port is a rectangle that stands between the ground and a line's end.
Rectangle(104) = {6.65, 0, 0, width, height};
Rotate{{1, 0, 0}, {0, 0, 0}, Pi / 2}{ Surface{104}; }
Translate{13.257 - 6.65, along, 0}{ Duplicata{ Surface{104}; } }
BooleanFragments{ Volume{:}; Surface{:}; Delete; }{}

e = 1e-3; far = 100;
strips() = Surface In BoundingBox{1 - e, -e, height - e, across - 1 + e, far, height + e};
Physical Volume("board") = {1};
Physical Volume("air") = {2};
Physical Surface("strips") = strips();
Physical Surface("ground") = Surface In BoundingBox{-far, -far, -e, far, far, e};
Physical Surface("in") = Surface In BoundingBox{1, -e, -e, across - 1, e, height + e};
Physical Surface("out") = Surface In BoundingBox{1, along - e, -e, across - 1, along + e, height + e};
Physical Surface("ends") = {
  Surface In BoundingBox{-far, -e, -e, far, e, far},
  Surface In BoundingBox{-far, along - e, -e, far, far, far}
};

// The field is singular at the strips' edges, so the cells grow with the distance from them.
Field[1] = Distance;
Field[1].CurvesList = {Abs(CombinedBoundary{ Surface{strips()}; })};
Field[1].NumPointsPerCurve = 200;
Field[2] = MathEval;
Field[2].F = Sprintf("Min(%g + 0.7 * F1, 5)", size);
Background Field = 2;
Mesh.MeshSizeFromPoints = 0;
Mesh.MeshSizeExtendFromBoundary = 0;
