// An eighth of a ball of radius 1 in a cube, whose outer 3.5 are for the matched layer.
SetFactory("OpenCASCADE");
Sphere(1) = {0, 0, 0, 1, 0, Pi / 2, Pi / 2};
Box(2) = {0, 0, 0, 2.5, 2.5, 2.5};
Box(3) = {0, 0, 0, 6, 6, 6};
BooleanFragments{ Volume{:}; Delete; }{}

e = 1e-3; far = 100;
air() = Volume{:};
air() -= 1;
Physical Volume("ball") = {1};
Physical Volume("air") = air();
Physical Surface("magnetic") = Surface In BoundingBox{-far, -far, -e, far, far, e};
Mesh.HighOrderOptimize = 2;
Mesh.MeshSizeMax = 1.1;
