// The unit ball, with quadratic tetrahedra whose size is given in per cent of the radius.
// for size in 50 30 22; do gmsh -3 sphere.geo -setnumber size $size -o sphere_$size.msh; done
SetFactory("OpenCASCADE");
DefineConstant[ size = 50 ];
Sphere(1) = {0, 0, 0, 1};
Physical Volume("ball") = {1};
Mesh.MeshSizeMin = size / 100;
Mesh.MeshSizeMax = size / 100;
Mesh.ElementOrder = 2;
