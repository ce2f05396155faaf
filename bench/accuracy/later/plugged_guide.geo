// A quarter of a round guide of radius 1, with a plug from z = 0 to 0.7.
SetFactory("OpenCASCADE");
Cylinder(1) = {0, 0, 0, 0, 0, 0.7, 1, Pi / 2};
Cylinder(2) = {0, 0, -0.5, 0, 0, 0.5, 1, Pi / 2};
Cylinder(3) = {0, 0, 0.7, 0, 0, 0.8, 1, Pi / 2};
BooleanFragments{ Volume{:}; Delete; }{}

e = 1e-3; far = 100;
air() = Volume{:};
air() -= 1;
Physical Volume("plug") = {1};
Physical Volume("air") = air();
Physical Surface("magnetic") = Surface In BoundingBox{-far, -e, -far, far, e, far};
Physical Surface("in") = Surface In BoundingBox{-far, -far, -0.5 - e, far, far, -0.5 + e};
Physical Surface("out") = Surface In BoundingBox{-far, -far, 1.5 - e, far, far, 1.5 + e};
Mesh.MeshSizeMax = 0.35;
