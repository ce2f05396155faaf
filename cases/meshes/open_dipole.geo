// An eighth of the space around a dipole: a cube of side 0.5 in three shells. All are meshed, and
// the innermost `shells` are saved, so that the three meshes are the same where they overlap.
// gmsh -3 open_dipole.geo -setnumber shells 1 -o open_dipole_1.msh, and so on to 3
SetFactory("OpenCASCADE");
DefineConstant[shells = 3];
sides() = {0.5, 1, 1.35, 2};
For i In {0:3}
  Box(i + 1) = {0, 0, 0, sides(i), sides(i), sides(i)};
EndFor
BooleanFragments{ Volume{:}; Delete; }{}

e = 1e-6;
end = sides(shells) + e;
Physical Volume("air") = Volume In BoundingBox{-e, -e, -e, end, end, end};
Physical Surface("magnetic") = {
  Surface In BoundingBox{-e, -e, -e, e, end, end},
  Surface In BoundingBox{-e, -e, -e, end, e, end}
};
MeshSize{ PointsOf{ Volume{:}; } } = 0.17;
MeshSize{ Point In BoundingBox{-e, -e, -e, 0.5 + e, 0.5 + e, 0.5 + e} } = 0.1;
