// A quarter of the space above a ground plane. The outer 0.5 is for the matched layer.
SetFactory("OpenCASCADE");
Box(1) = {0, 0, 0, 0.45, 0.45, 0.7};
Box(2) = {0, 0, 0, 0.95, 0.95, 1.2};
BooleanFragments{ Volume{:}; Delete; }{}

e = 1e-3; far = 100;
Physical Volume("air") = Volume{:};
Physical Surface("magnetic") = Surface In BoundingBox{-far, -e, -far, far, e, far};
Mesh.MeshSizeMax = 0.19;
