// The unit cube in two halves, with n cells a side.
// for n in 2 4 8 16; do gmsh -3 halves.geo -setnumber n $n -o halves_$n.msh; done
DefineConstant[ n = 2 ];
Point(1) = {0, 0, 0};
line[] = Extrude{0, 0, 1}{ Point{1}; Layers{n}; };
side[] = Extrude{0, 1, 0}{ Curve{line[1]}; Layers{n}; };
left[] = Extrude{0.5, 0, 0}{ Surface{side[1]}; Layers{n / 2}; };
right[] = Extrude{0.5, 0, 0}{ Surface{left[0]}; Layers{n / 2}; };
Physical Volume("left") = {left[1]};
Physical Volume("right") = {right[1]};
