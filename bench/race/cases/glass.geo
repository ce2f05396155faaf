// A quarter of a ball of radius 10 mm in a box, in mm. The outer 18 mm are for the matched layer.
SetFactory("OpenCASCADE");
DefineConstant[ size = 9 ]; // of the largest cells; those at the ball are 0.6 times as large
radius = 10; inner = 22; outer = 40;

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
Field[1].F = Sprintf("%g * Min(1, Max(0.6, Sqrt(x^2 + y^2 + z^2) / %g))", size, inner);
Background Field = 1;
Mesh.MeshSizeFromPoints = 0;
Mesh.MeshSizeExtendFromBoundary = 0;
