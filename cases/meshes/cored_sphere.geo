// An eighth of a sphere of radius 1 around a core of radius 0.5.
SetFactory("OpenCASCADE");
Sphere(1) = {0, 0, 0, 0.5, 0, Pi / 2, Pi / 2};
Sphere(2) = {0, 0, 0, 1, 0, Pi / 2, Pi / 2};
BooleanFragments{ Volume{:}; Delete; }{}

e = 1e-3; far = 100;
air() = Volume{:};
air() -= 1;
Physical Volume("core") = {1};
Physical Volume("air") = air();
Physical Surface("magnetic") = {
  Surface In BoundingBox{-e, -far, -far, e, far, far},
  Surface In BoundingBox{-far, -e, -far, far, e, far}
};
Mesh.MeshSizeMax = 0.25;
