// A quarter of a ball of radius 10 mm in a box, whose outer 18 mm are for the matched layer.
// gmsh -3 lit_ball.geo
SetFactory("OpenCASCADE");
DefineConstant[ size = 6.7 ]; // of the largest cells; those at the ball are half as large
radius = 10; inner = 25; outer = 43;

Sphere(1) = {0, 0, 0, radius, -Pi / 2, Pi / 2, Pi / 2};
Box(2) = {0, 0, -inner, inner, inner, 2 * inner};
Box(3) = {0, 0, -outer, outer, outer, 2 * outer};
BooleanFragments{ Volume{:}; Delete; }{}

e = 1e-3; far = 100;
air() = Volume{:};
air() -= 1;
Physical Volume("ball") = {1};
Physical Volume("air") = air();
Physical Surface("magnetic") = Surface In BoundingBox{-far, -e, -far, far, e, far};

Field[1] = MathEval;
Field[1].F = Sprintf("%g * Min(1, Max(0.5, Sqrt(x^2 + y^2 + z^2) / %g))", size, 3 * radius);
Background Field = 1;
Mesh.MeshSizeFromPoints = 0;
Mesh.MeshSizeExtendFromBoundary = 0;
Mesh.ElementOrder = 2;
