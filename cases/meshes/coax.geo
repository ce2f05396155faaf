// A coaxial cable along z, in mm, with quadratic tetrahedra.
// gmsh -3 coax.geo
SetFactory("OpenCASCADE");
DefineConstant[ around = 15 ]; // the edges round each conductor
inner = 1; outer = 2.3; length = 10;
Disk(1) = {0, 0, 0, outer};
Disk(2) = {0, 0, 0, inner};
BooleanDifference(3) = { Surface{1}; Delete; }{ Surface{2}; Delete; };
// The field varies slowly along the cable, so the cells are long.
Extrude{0, 0, length}{ Surface{3}; Layers{Ceil(around / 3)}; }

e = 1e-3; r = outer + e;
Physical Volume("filling") = Volume{:};
Physical Surface("near") = Surface In BoundingBox{-r, -r, -e, r, r, e};
Physical Surface("far") = Surface In BoundingBox{-r, -r, length - e, r, r, length + e};
Field[1] = MathEval;
Field[1].F = Sprintf("%g * sqrt(x^2 + y^2)", 2 * Pi / around);
Background Field = 1;
Mesh.MeshSizeFromPoints = 0;
Mesh.MeshSizeExtendFromBoundary = 0;
Mesh.ElementOrder = 2;
