// Half of a guide of 2 by 0.8. A sheet closes the lower half of its height.
SetFactory("OpenCASCADE");
width = 1; height = 0.8; before = 1.6; after = 1.9;
Box(1) = {0, 0, -before, width, height, before + after};
Rectangle(101) = {0, 0, 0, width, height / 2};
BooleanFragments{ Volume{1}; Surface{101}; Delete; }{}

e = 1e-3; far = 100;
Physical Volume("air") = Volume{:};
Physical Surface("iris") = Surface In BoundingBox{-far, -far, -e, far, far, e};
Physical Surface("in") = Surface In BoundingBox{-far, -far, -before - e, far, far, -before + e};
Physical Surface("out") = Surface In BoundingBox{-far, -far, after - e, far, far, after + e};
Physical Surface("magnetic") = Surface In BoundingBox{width - e, -far, -far, width + e, far, far};
Mesh.MeshSizeMax = 0.35;
