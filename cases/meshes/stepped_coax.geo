// A quarter of a coax along z with the radii 1.5 and 3.5, in mm: 10 of air, then 10 of plastic.
// gmsh -3 stepped_coax.geo
SetFactory("OpenCASCADE");
Cylinder(1) = {0, 0, 0, 0, 0, 10, 3.5, Pi / 2};
Cylinder(2) = {0, 0, 10, 0, 0, 10, 3.5, Pi / 2};
Cylinder(3) = {0, 0, 0, 0, 0, 20, 1.5};
BooleanDifference{ Volume{1, 2}; Delete; }{ Volume{3}; Delete; }
BooleanFragments{ Volume{1, 2}; Delete; }{}

e = 1e-3;
Physical Volume("air") = {1};
Physical Volume("plastic") = {2};
Physical Surface("near") = Surface In BoundingBox{-4, -4, -e, 4, 4, e};
Physical Surface("far") = Surface In BoundingBox{-4, -4, 20 - e, 4, 4, 20 + e};
Physical Surface("cuts") = {
  Surface In BoundingBox{-e, -e, -e, 4, e, 20 + e},
  Surface In BoundingBox{-e, -e, -e, e, 4, 20 + e}
};
Mesh.MeshSizeMax = 1.2;
Mesh.MeshSizeFromCurvature = 16;
Mesh.ElementOrder = 2;
