// A box of 100 × 80 × 60 mm, with a screen across it at x = 60 and a wire along z at (29, 31).
// gmsh -3 screen.geo
SetFactory("OpenCASCADE");
Box(1) = {0, 0, 0, 60, 80, 60};
Box(2) = {60, 0, 0, 40, 80, 60};
Point(101) = {29, 31, 0};
Point(102) = {29, 31, 60};
Line(101) = {101, 102};
BooleanFragments{ Volume{1, 2}; Delete; }{ Curve{101}; Delete; }

e = 1e-3;
Physical Volume("left") = {1};
Physical Volume("right") = {2};
Physical Surface("screen") = Surface In BoundingBox{60 - e, -e, -e, 60 + e, 80 + e, 60 + e};
Physical Curve("wire") = Curve In BoundingBox{29 - e, 31 - e, -e, 29 + e, 31 + e, 60 + e};
Mesh.MeshSizeMin = 15;
Mesh.MeshSizeMax = 15;
