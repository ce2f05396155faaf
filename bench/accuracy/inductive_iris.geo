// A sheet closes half of a parallel-plate guide, with its edge along E.
SetFactory("OpenCASCADE");
width = 0.5; height = 1; before = 2; after = 2.25;
Box(1) = {0, 0, -before, width, height, before + after};
Rectangle(101) = {0, 0, 0, width, height / 2};
BooleanFragments{ Volume{1}; Surface{101}; Delete; }{}

e = 1e-3; far = 100;
Physical Volume("air") = Volume{:};
Physical Surface("iris") = Surface In BoundingBox{-far, -far, -e, far, far, e};
Physical Surface("in") = Surface In BoundingBox{-far, -far, -before - e, far, far, -before + e};
Physical Surface("out") = Surface In BoundingBox{-far, -far, after - e, far, far, after + e};
Physical Surface("magnetic") = {
  Surface In BoundingBox{-far, -e, -far, far, e, far},
  Surface In BoundingBox{-far, height - e, -far, far, height + e, far}
};
Mesh.MeshSizeMax = 0.35;
