// A rod in a hole of its own size, with no node in common: gmsh -3 loose_rod.geo
SetFactory("OpenCASCADE");
Box(1) = {-2, -2, 0, 4, 4, 1};
Cylinder(2) = {0, 0, 0, 0, 0, 1, 1};
BooleanDifference(3) = { Volume{1}; Delete; }{ Volume{2}; Delete; };
Cylinder(4) = {0, 0, 0, 0, 0, 1, 1};
Rotate{ {0, 0, 1}, {0, 0, 0}, 1 }{ Volume{4}; }
Physical Volume(1) = {3};
Physical Volume(2) = {4};
MeshSize{ PointsOf{ Volume{3}; } } = 2;
MeshSize{ PointsOf{ Volume{4}; } } = 0.7;
