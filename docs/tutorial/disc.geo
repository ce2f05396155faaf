// A ceramic disc between two metal plates, in mm.
SetFactory("OpenCASCADE");
Cylinder(1) = {0, 0, 0, 0, 0, 3, 10};
Cylinder(2) = {0, 0, 0, 0, 0, 3, 35};
BooleanFragments{ Volume{1, 2}; Delete; }{}

Physical Volume("ceramic") = {1};
Physical Volume("air") = {2};
Physical Surface("plates") = {
  Surface In BoundingBox{-36, -36, -0.1, 36, 36, 0.1},
  Surface In BoundingBox{-36, -36, 2.9, 36, 36, 3.1}
};

MeshSize{ PointsOf{ Volume{2}; } } = 5;
MeshSize{ PointsOf{ Volume{1}; } } = 2;
