// The notch filter of notch.geo, with a short line in a small closed box, in mm.
// gmsh -3 closed_notch.geo
SetFactory("OpenCASCADE");
DefineConstant[ size = 0.2 ]; // of the cells at the strips' edges
height = 0.254; width = 0.6; stub = 12;
half = 2;   // of the line's length
reach = 4;  // of the box along the line
margin = 2; // from the strips to the other walls
ceiling = 2.5;

Box(1) = {-reach, -margin, 0, 2 * reach, stub + width + 2 * margin, height};
Box(2) = {-reach, -margin, height, 2 * reach, stub + width + 2 * margin, ceiling - height};
Rectangle(101) = {-half, 0, height, 2 * half, width};
Rectangle(102) = {-width / 2, width, height, width, stub};
Rectangle(103) = {-half, 0, 0, height, width};
Rotate{{0, 1, 0}, {-half, 0, 0}, -Pi / 2}{ Surface{103}; }
Translate{2 * half, 0, 0}{ Duplicata{ Surface{103}; } }
BooleanFragments{ Volume{:}; Surface{:}; Delete; }{}

e = 1e-3; far = 100;
strips() = Surface In BoundingBox{-half - e, -e, height - e, half + e, width + e, height + e};
strips() += Surface In BoundingBox{-width, 0, height - e, width, far, height + e};
Physical Volume("board") = {1};
Physical Volume("air") = {2};
Physical Surface("strips") = strips();
Physical Surface("ground") = Surface In BoundingBox{-far, -far, -e, far, far, e};
Physical Surface("in") = Surface In BoundingBox{-half - e, -e, -e, -half + e, width + e, height + e};
Physical Surface("out") = Surface In BoundingBox{half - e, -e, -e, half + e, width + e, height + e};

// The field is singular at the strips' edges, so the cells grow with the distance from them.
Field[1] = Distance;
Field[1].CurvesList = {Abs(Boundary{ Surface{strips()}; })};
Field[1].NumPointsPerCurve = 400;
Field[2] = MathEval;
Field[2].F = Sprintf("%g + 0.7 * F1", size);
Background Field = 2;
Mesh.MeshSizeFromPoints = 0;
Mesh.MeshSizeExtendFromBoundary = 0;
