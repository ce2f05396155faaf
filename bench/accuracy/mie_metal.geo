// A quarter of a ball of radius 1 in a box, whose outer 2.2 are for the matched layer.
SetFactory("OpenCASCADE");
inner = 2.6; outer = 4.8;
Sphere(1) = {0, 0, 0, 1, -Pi / 2, Pi / 2, Pi / 2};
// This shell keeps the cells at the ball, where the wave enters, from the layer on any mesh.
Sphere(2) = {0, 0, 0, 1.7, -Pi / 2, Pi / 2, Pi / 2};
Box(3) = {0, 0, -inner, inner, inner, 2 * inner};
Box(4) = {0, 0, -outer, outer, outer, 2 * outer};
BooleanFragments{ Volume{:}; Delete; }{}

e = 1e-3; far = 100;
air() = Volume{:};
air() -= 1;
Physical Volume("ball") = {1};
Physical Volume("air") = air();
Physical Surface("magnetic") = Surface In BoundingBox{-far, -e, -far, far, e, far};
Mesh.HighOrderOptimize = 2;
Mesh.MeshSizeMax = 1.2;
