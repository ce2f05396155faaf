// A microstrip line along x with an open stub along y, in mm. The metal has no thickness.
SetFactory("OpenCASCADE");
size = 0.4; // of the cells at the strips' edges
stub = 12;
height = 0.254; width = 0.6; half = 5; margin = 4;

Box(1) = {-half, -margin, 0, 2 * half, stub + width + 2 * margin, height};
Box(2) = {-half, -margin, height, 2 * half, stub + width + 2 * margin, margin};
Rectangle(101) = {-half, 0, height, 2 * half, width};
Rectangle(102) = {-width / 2, width, height, width, stub};

// The ports: two upright rectangles, from the ground to the ends of the line.
Rectangle(103) = {-half, 0, 0, height, width};
Rotate{{0, 1, 0}, {-half, 0, 0}, -Pi / 2}{ Surface{103}; }
Translate{2 * half, 0, 0}{ Duplicata{ Surface{103}; } }
BooleanFragments{ Volume{:}; Surface{:}; Delete; }{}

e = 1e-3; far = 100;
strips() = Surface In BoundingBox{-far, -e, height - e, far, width + e, height + e};
strips() += Surface In BoundingBox{-width, 0, height - e, width, far, height + e};
Physical Volume("board") = {1};
Physical Volume("air") = {2};
Physical Surface("strips") = strips();
Physical Surface("ground") = Surface In BoundingBox{-far, -far, -e, far, far, e};
Physical Surface("in") = Surface In BoundingBox{-far, -e, -e, -half + e, width + e, height + e};
Physical Surface("out") = Surface In BoundingBox{half - e, -e, -e, far, width + e, height + e};
Physical Surface("ends") = {
  Surface In BoundingBox{-far, -far, -e, -half + e, far, far},
  Surface In BoundingBox{half - e, -far, -e, far, far, far}
};

// The field is singular at the strips' edges, so the cells grow with the distance from them.
Field[1] = Distance;
Field[1].CurvesList = {Abs(Boundary{ Surface{strips()}; })};
Field[1].NumPointsPerCurve = 200;
Field[2] = MathEval;
Field[2].F = Sprintf("%g + 0.7 * F1", size);
Background Field = 2;
Mesh.MeshSizeFromPoints = 0;
Mesh.MeshSizeExtendFromBoundary = 0;
