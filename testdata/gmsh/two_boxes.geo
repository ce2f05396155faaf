// Two unit cubes with a shared face. Each mesh NAME.msh here is `gmsh -3 two_boxes.geo` (4.8.4) with:
//   ascii22        -format msh22
//   binary22       -format msh22 -bin -order 2 -save_parametric
//   ascii41        -format msh41
//   binary41       -format msh41 -bin -order 3 -save_all -save_parametric
//   partitioned41  -format msh41 -bin -part 3 -part_ghosts
SetFactory("OpenCASCADE");
Box(1) = {0, 0, 0, 1, 1, 1};
Box(2) = {1, 0, 0, 1, 1, 1};
BooleanFragments{ Volume{1, 2}; Delete; }{}
Physical Volume("left", 1) = {1};
Physical Volume("right half", 2) = {2};
Physical Volume(30) = {1, 2};
Physical Surface("sheet", 1) = {-2};
Physical Surface("ends", 5) = {1, 7};
Physical Curve("wire", 6) = {1};
MeshSize{ PointsOf{ Volume{:}; } } = 2;
