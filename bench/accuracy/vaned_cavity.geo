// A round cavity of radius 1 with a vane from its axis to its wall, up to its plane of symmetry.
SetFactory("OpenCASCADE");
length = 0.75;
Cylinder(1) = {0, 0, 0, 0, 0, length, 1, Pi};
Cylinder(2) = {0, 0, 0, 0, 0, length, 1, Pi};
Rotate{{0, 0, 1}, {0, 0, 0}, Pi}{ Volume{2}; }
BooleanFragments{ Volume{:}; Delete; }{}

e = 1e-3; far = 100;
Physical Volume("air") = Volume{:};
Physical Surface("vane") = Surface In BoundingBox{-e, -e, -far, far, e, far};
Physical Surface("magnetic") = Surface In BoundingBox{-far, -far, length - e, far, far, length + e};
Mesh.MeshSizeMax = 0.35;
