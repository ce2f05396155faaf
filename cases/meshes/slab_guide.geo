// 40 mm of the guide WR-90 along z, in mm, with a slab across it from z = 12 to z = 20.
// gmsh -3 slab_guide.geo
SetFactory("OpenCASCADE");
width = 22.86;
height = 10.16;
Box(1) = {0, 0, 0, width, height, 12};
Box(2) = {0, 0, 12, width, height, 8};
Box(3) = {0, 0, 20, width, height, 20};
BooleanFragments{ Volume{1, 2, 3}; Delete; }{}

e = 1e-3;
Physical Volume("air") = {1, 3};
Physical Volume("slab") = {2};
Physical Surface("near") = Surface In BoundingBox{-e, -e, -e, width + e, height + e, e};
Physical Surface("far") = Surface In BoundingBox{-e, -e, 40 - e, width + e, height + e, 40 + e};
Mesh.MeshSizeMax = 2.8;
MeshSize{ PointsOf{ Volume{2}; } } = 2.2;
