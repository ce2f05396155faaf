// A strip of a parallel-plate guide along z, in mm: air, then glass.
// gmsh -3 guide.geo
SetFactory("OpenCASCADE");
side = 5;
Box(1) = {0, 0, 0, side, side, 200};
Box(2) = {0, 0, 200, side, side, 100};
BooleanFragments{ Volume{1, 2}; Delete; }{}

e = 1e-3;
Physical Volume("air") = {1};
Physical Volume("glass") = {2};
Physical Surface("inlet") = Surface In BoundingBox{-e, -e, -e, side + e, side + e, e};
Physical Surface("outlet") = Surface In BoundingBox{-e, -e, 300 - e, side + e, side + e, 300 + e};
Physical Surface("plates") = {
  Surface In BoundingBox{-e, -e, -e, side + e, e, 300 + e},
  Surface In BoundingBox{-e, side - e, -e, side + e, side + e, 300 + e}
};
Mesh.MeshSizeMax = side;
