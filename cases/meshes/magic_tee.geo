// A magic tee of WR-90 without a matching post, in mm. The collinear arms run along x, the sum arm
// along y and the difference arm along z. They are long enough for the higher modes to decay.
// gmsh -3 magic_tee.geo
SetFactory("OpenCASCADE");
DefineConstant[ fine = 3, coarse = 7 ];
a = 22.86; b = 10.16; arm = 50;
Box(1) = {-a / 2 - arm, -a / 2, 0, a + 2 * arm, a, b};
Box(2) = {-a / 2, a / 2, 0, a, arm, b};
Box(3) = {-b / 2, -a / 2, b, b, a, arm};
BooleanUnion(4) = { Volume{1}; Delete; }{ Volume{2, 3}; Delete; };

e = 1e-3; far = 100; end = a / 2 + arm - e;
Physical Volume("air") = {4};
Physical Surface("left") = Surface In BoundingBox{-far, -far, -far, -end, far, far};
Physical Surface("right") = Surface In BoundingBox{end, -far, -far, far, far, far};
Physical Surface("sum") = Surface In BoundingBox{-far, end, -far, far, far, far};
Physical Surface("difference") = Surface In BoundingBox{-far, -far, b + arm - e, far, far, far};

// The field is singular at the edges where the arms meet.
Field[1] = Distance;
Field[1].CurvesList = {Curve In BoundingBox{-a / 2 - e, -a / 2 - e, -e, a / 2 + e, a / 2 + e, b + e}};
Field[1].NumPointsPerCurve = 50;
Field[2] = MathEval;
Field[2].F = Sprintf("Min(%g, %g + 0.7 * F1)", coarse, fine);
Background Field = 2;
Mesh.MeshSizeFromPoints = 0;
Mesh.MeshSizeExtendFromBoundary = 0;
